import { concatWith, throwError, type Observable } from 'rxjs';
import { stream } from '../../stream/stream.js';
import { encode, type Codec } from './codec.js';
import type { Connection } from './connection.js';
import type { HandshakeConnection, RequestOptions } from './options.js';
import { awaitReply } from './request.js';
import { SocketError } from '../socket-error.js';

export function toHandshakeConnection<In, Out>(
  connection: Connection,
  messages: Observable<In>,
  codec: Codec<In, Out>,
): HandshakeConnection<In, Out> {
  const send = (message: Out): boolean => connection.send(encode(codec, message));
  const untilEnd = messages.pipe(
    concatWith(throwError(() => new SocketError('closed', 'The connection ended before a reply came'))),
  );
  return {
    messages: stream(messages),
    send,
    request: (message: Out, match: (message: In) => unknown, options?: RequestOptions) =>
      awaitReply(untilEnd, (onSent) => void (send(message) && onSent()), match, options),
  };
}
