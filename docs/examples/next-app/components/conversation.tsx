'use client';

import type { Message } from '@/lib/contract';
import { useConversation } from '@/lib/hooks';
import { useSession } from '@/lib/session-context';
import { Composer } from './composer';

export function Conversation({ ticketId, initial }: { ticketId: string; initial?: Message[] }) {
  const session = useSession();
  const { user, outbox } = session;
  const { status, messages, unsent } = useConversation(session, ticketId, initial);

  return (
    <>
      <div className="thread" role="log" aria-label="Conversation" aria-busy={status !== 'live'}>
        <ol>
          {messages.map(({ id, author, isReply, text }) => (
            <li key={id} className={isReply ? 'reply' : undefined}>
              <p>{text}</p>
              <small>{author}</small>
            </li>
          ))}
          {unsent.map(({ id, item, failed }) => (
            <li key={id} className={failed ? 'reply failed' : 'reply sending'}>
              <p>{item.text}</p>
              <small>{`${user} · ${failed ? 'Not sent' : 'Sending…'}`}</small>
              {failed && <button onClick={() => outbox.retry(id)}>Retry</button>}
              <button onClick={() => outbox.remove(id)}>Discard</button>
            </li>
          ))}
        </ol>
      </div>
      <Composer onSend={(text) => outbox.add({ ticketId, text })} />
    </>
  );
}
