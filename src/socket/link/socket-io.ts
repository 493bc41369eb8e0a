import { defer, EMPTY, fromEventPattern, map, takeUntil, type Observable } from 'rxjs';
import { hasMethods } from '../../errors/arguments.js';
import { logDropped, reportDropped } from '../report-dropped.js';
import type { Channel } from './channel.js';
import { isForLink } from './link-message.js';

/**
 * A Socket.IO socket, of the client or of the server.
 * @inline
 */
export interface SocketIo {
  readonly connected: boolean;
  onAny(listener: never): unknown;
  send(...args: never): unknown;
}

type Methods = Record<'on' | 'off' | 'send', (...args: unknown[]) => unknown>;

export function isSocketIo(channel: object): channel is SocketIo {
  return hasMethods(channel, 'onAny', 'on', 'off', 'send');
}

/** A channel over the socket's `message` event. */
export function openSocketIo(socket: SocketIo): Channel {
  const methods = socket as unknown as Methods;
  const on = (name: string): Observable<unknown[]> =>
    fromEventPattern(
      (listener) => methods.on(name, listener),
      (listener) => methods.off(name, listener),
      (...args: unknown[]) => args,
    );
  const messages = on('message').pipe(map(acknowledge));
  const post = (message: unknown): unknown => methods.send(message);

  // Only a client's socket can connect again. The server makes a new socket for each connection.
  if (hasMethods(socket, 'connect')) return { messages, post, onError: reportDropped };
  return {
    messages: defer(() => (socket.connected ? messages.pipe(takeUntil(on('disconnect'))) : EMPTY)),
    post,
    // Anyone can connect to a server, so what a client sends must not count as an unhandled error there.
    onError: logDropped,
  };
}

/**
 * Returns the message among an event's arguments, after acknowledging it if the sender waits for that.
 * A client with the `retries` option repeats each message until it is acknowledged.
 */
function acknowledge(args: unknown[]): unknown {
  const [message, callback] = [args[0], args.at(-1)];
  if (isForLink(message) && typeof callback === 'function') (callback as () => void)();
  return message;
}
