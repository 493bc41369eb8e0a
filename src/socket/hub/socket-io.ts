import { hasMethods, refuse } from '../../errors/arguments.js';
import { report } from '../../errors/report.js';
import { describe, SocketError } from '../socket-error.js';
import type { Adapter } from './adapter.js';
import { remoteError } from './errors.js';
import { Hub, type HubOptions } from './hub.js';
import { listen, type Socket } from './socket-io-client.js';
import { controlOf } from './socket-io-control.js';
import type { SocketIoContract, SocketIoSocket } from './socket-io-types.js';

/**
 * Returns a hub over a Socket.IO socket, with the types of the socket's event maps. The hub connects the socket on
 * first use, and disconnects it when it is closed, disposed or idle.
 *
 * @example
 * ```ts
 * import { fromSocketIo } from 'belfry/hub';
 * import { io, type Socket } from 'socket.io-client';
 *
 * interface FromServer {
 *   said(text: string): void;
 * }
 * interface ToServer {
 *   say(text: string, reply: (id: number) => void): void;
 * }
 *
 * const socket: Socket<FromServer, ToServer> = io({ autoConnect: false });
 * const hub = fromSocketIo(socket);
 * hub.event('said').subscribe((text) => console.log(text));
 * const id = await hub.invoke('say', 'hello');
 * ```
 */
export function fromSocketIo<Listen extends object, Emit extends object>(
  socket: SocketIoSocket<Listen, Emit>,
  options?: HubOptions,
): Hub<SocketIoContract<Listen, Emit>> {
  const client = socket as unknown as Socket;
  if (!hasMethods(client, 'connect', 'disconnect', 'emit', 'on') || !hasMethods(client.io, 'reconnection'))
    // A string isn't quoted, since it may be a URL with a token.
    refuse('socket', 'a Socket of socket.io-client', Object(socket));
  return new Hub(toAdapter(client), options);
}

/**
 * With state recovery, the server appends an offset to the arguments of most events, but not of volatile ones, nor
 * behind an adapter that can't recover. These are the offsets of the built-in, Redis Streams and MongoDB adapters.
 * The other cluster adapters append an empty string.
 */
const OFFSET = /^([A-Z][\w-]{6}(\.[\w-]+)?|\d{13}-\d+|[\da-f]{24}|)$/;

function toAdapter(socket: Socket): Adapter {
  const control = controlOf(socket);
  return {
    ...control,
    acknowledgesJoins: false,
    on: (name, listener) =>
      listen(socket, name, (...args: unknown[]) => {
        const last = args.at(-1);
        const acknowledge = typeof last === 'function' ? (last as (result: unknown) => void) : undefined;
        // `recovered` is a boolean only if the server has state recovery turned on.
        if (acknowledge || (typeof socket.recovered === 'boolean' && typeof last === 'string' && OFFSET.test(last)))
          args.pop();
        const handler = listener(args);
        if (handler) answer(socket, () => handler(...args), acknowledge).catch(report);
      }),
    send(call, isForTopic): undefined {
      socket.emit(...call);
      if (isForTopic) control.unconfirmed.push(call);
    },
    // Clients before 4.6 have no `emitWithAck`.
    invoke: (call) => socket.emitWithAck?.(...call) ?? new Promise((resolve) => socket.emit(...call, resolve)),
    toError: (cause) =>
      new SocketError(/timed out/.test(describe(cause)) ? 'request-timeout' : 'encode', 'The call failed', cause),
    refusalIn(reply) {
      const error = reply === false ? 'The server refused the join' : (reply as { error?: unknown } | null)?.error;
      return error ? remoteError(error) : undefined;
    },
  };
}

/**
 * Calls `handler`, and acknowledges the event with its result unless the connection has ended meanwhile. The server may
 * reuse acknowledgement ids on a new connection, so a late result could answer a different event.
 */
async function answer(socket: Socket, handler: () => unknown, acknowledge?: (result: unknown) => void): Promise<void> {
  const { id } = socket;
  const { engine } = socket.io;
  const result = await handler();
  if (socket.connected && socket.id === id && socket.io.engine === engine) acknowledge?.(result);
}
