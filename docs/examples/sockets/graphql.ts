import { EventSocket } from 'belfry/socket';
import { map, takeWhile } from 'rxjs';

type Message = { type: string; id?: string; payload?: unknown };

export function connectGraphql(url: string, token: string) {
  return new EventSocket<Message, Message>(url, {
    protocols: 'graphql-transport-ws',
    heartbeat: { message: { type: 'ping' } },
    handshake: (connection) =>
      connection.request({ type: 'connection_init', payload: { token } }, ({ type }) => type === 'connection_ack'),
  });
}

export function subscribeTo(socket: EventSocket<Message, Message>, query: string) {
  return socket
    .topic({
      subscribe: ({ id }) => ({ type: 'subscribe', id, payload: { query } }),
      unsubscribe: ({ id }) => ({ type: 'complete', id }),
      match: (message, { id }) => message.id === id,
    })
    .pipe(
      takeWhile(({ type }) => type !== 'complete'),
      map(({ type, payload }) => {
        if (type === 'error') throw new Error('The query was refused', { cause: payload });
        return payload;
      }),
    );
}
