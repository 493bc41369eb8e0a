import { Outbox, shareAcrossTabs, SharedScope } from 'belfry/tabs';
import { connect } from './connect';
import type { Message, Reply } from './contract';

export function createSession(user: string) {
  const scope = new SharedScope(`login:${user}`);
  const api = shareAcrossTabs(`inbox:${user}`, {
    open: () => connect(user),
    streams: {
      status: ({ source }) => source.status,
      tickets: ({ source }) => source.topic('ticket', { subscribe: ['join', 'tickets'], ack: true }),
      messages: ({ source }, ticketId: string) =>
        source.topic('message', {
          subscribe: ['join', ticketId],
          unsubscribe: ['leave', ticketId],
          match: (message) => message.ticketId === ticketId,
          ack: true,
        }),
    },
    calls: {
      tickets: ({ source }) => source.invoke('tickets'),
      messages: ({ source }, ticketId: string) => source.invoke('messages', ticketId),
      reply: ({ source, signal }, id: string, reply: Reply) => source.with({ signal }).invoke('reply', id, reply),
      resolve: ({ source }, ticketId: string, isResolved: boolean) =>
        source.with({ whenDisconnected: 'reject' }).invoke('resolve', ticketId, isResolved),
    },
  });
  const outbox = new Outbox<Reply, Message>(
    `replies:${user}`,
    (reply, { id, signal }) => api.with({ signal }).calls.reply(id, reply),
    { retry: { when: (error) => error.code !== 'remote' } },
  );
  return { user, scope, api: scope.add(api), outbox: scope.add(outbox), dispose: () => scope.dispose() };
}

export type Session = ReturnType<typeof createSession>;
