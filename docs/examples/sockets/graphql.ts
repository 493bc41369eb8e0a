import { EventSocket } from 'belfry/socket';
import { EMPTY, map, mergeMap, mergeWith, takeWhile, throwError } from 'rxjs';
import { z } from 'zod';

const Message = z.object({ type: z.string(), id: z.string().optional(), payload: z.unknown().optional() });
type Message = z.infer<typeof Message>;

// After these close codes, another attempt would fail in the same way.
const FATAL = [1002, 1003, 1007, 1008, 1009, 1010, 1011, 1015, 4004, 4005, 4400, 4401, 4406, 4409, 4429, 4500];

export function connectGraphql(url: string, token: string) {
  const socket = new EventSocket<Message, Message>(url, {
    protocols: 'graphql-transport-ws',
    schema: Message,
    heartbeat: { message: { type: 'ping' } },
    retry: { when: ({ code }) => !FATAL.includes(code) },
    handshake(connection) {
      void connection.messages.subscribe(({ type, payload }) => {
        if (type === 'ping') connection.send({ type: 'pong', payload });
      });
      const init = { type: 'connection_init', payload: { token } };
      return connection.request(init, ({ type }) => type === 'connection_ack');
    },
  });
  void socket.errors.subscribe((error) => console.warn(error.message));
  return socket;
}

export function subscribeTo(socket: EventSocket<Message, Message>, query: string) {
  const failOnGivingUp = socket.errors.pipe(
    mergeMap((error) => (error.code === 'gave-up' ? throwError(() => error) : EMPTY)),
  );
  return socket
    .topic({
      subscribe: ({ id }) => ({ type: 'subscribe', id, payload: { query } }),
      unsubscribe: ({ id }) => ({ type: 'complete', id }),
      match: (message, { id }) => message.id === id,
    })
    .pipe(
      mergeWith(failOnGivingUp),
      takeWhile(({ type }) => type !== 'complete'),
      map(({ type, payload }) => {
        if (type === 'error') throw new Error('The query was refused', { cause: payload });
        return payload;
      }),
    );
}
