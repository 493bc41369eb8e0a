import { defer, EMPTY, fromEventPattern, takeUntil } from 'rxjs';
import { hasMethods } from '../../errors/arguments.js';
import type { Channel } from './port.js';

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

/** Over its `message` event, as on every other channel. */
export function openSocketIo(socket: SocketIo): Channel {
  const methods = socket as unknown as Methods;
  const on = (name: string): Channel['messages'] =>
    fromEventPattern(
      (handler) => methods.on(name, handler),
      (handler) => methods.off(name, handler),
      // A server that recovers connections adds its offset as a further argument.
      (first: unknown) => first,
    );
  // The client's socket connects again. The server makes a new one for each connection.
  const messages = hasMethods(socket, 'connect')
    ? on('message')
    : defer(() => (socket.connected ? on('message').pipe(takeUntil(on('disconnect'))) : EMPTY));
  return { messages, post: (message) => methods.send(message) };
}
