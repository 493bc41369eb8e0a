import { liveValue } from 'belfry';
import { useValue } from 'belfry/react';
import { scan } from 'rxjs';
import type { Message, Ticket } from './contract';
import { upsert } from './rows';
import type { Session } from './session';

export function useTickets({ api }: Session, initial?: Ticket[]) {
  const load = () => api.calls.tickets();
  return useValue(() => liveValue(api.streams.tickets(), { load, apply: upsert, initial }), [api]);
}

export function useConversation({ api, outbox }: Session, ticketId: string, initial?: Message[]) {
  const load = () => api.calls.messages(ticketId);
  const createLive = () => liveValue(api.streams.messages(ticketId), { load, apply: upsert, initial });
  const { status, data } = useValue(createLive, [api, ticketId]);

  // A reply may leave the outbox a moment before the live value shows it. It is kept here until `data` next changes.
  const collectSent = () => outbox.sent.pipe(scan((all: Message[], { result }) => [...all, result], []));
  const justSent = useValue(collectSent, [outbox, data], []).filter(
    (message) => message.ticketId === ticketId && !data?.some(({ id }) => id === message.id),
  );
  const messages = [...(data ?? []), ...justSent];
  const unsent = useValue(outbox.items).filter(
    ({ id, item }) => item.ticketId === ticketId && !messages.some((message) => message.id === id),
  );
  return { status, messages, unsent };
}
