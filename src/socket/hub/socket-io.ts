import { checkBoolean, checkOptions, hasMethods, refuse } from '../../errors/arguments.js';
import { ENGINE_CHECKS } from '../engine/options.js';
import { describe, SocketError } from '../socket-error.js';
import type { Adapter } from './adapter.js';
import { Hub, type HubOptions } from './hub.js';
import { answer, invoke, refusalIn, type Acknowledge } from './socket-io-acks.js';
import { dropRetries, listen, type Socket } from './socket-io-client.js';
import { controlOf } from './socket-io-control.js';
import type { SocketIoContract, SocketIoSocket } from './socket-io-types.js';

/** @inline */
interface SocketIoOptions<ErrorFirst extends boolean> extends HubOptions {
  /**
   * Whether acknowledgements are `(error, result)`. An error then rejects the call or refuses the join, with the code
   * `remote`, and `handle` answers in the same form. Default: false.
   */
  errorFirst?: ErrorFirst | undefined;
  /**
   * Whether to remove an event's last argument if it has the form of state recovery's offset. Set it to false if the
   * server has recovery turned on, but its adapter adds no offset. Default: true.
   */
  stripOffset?: boolean | undefined;
}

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
export function fromSocketIo<Listen extends object, Emit extends object, ErrorFirst extends boolean = false>(
  socket: SocketIoSocket<Listen, Emit>,
  options: SocketIoOptions<ErrorFirst> = {},
): Hub<SocketIoContract<Listen, Emit, ErrorFirst>> {
  const client = socket as unknown as Socket;
  if (!hasMethods(client, 'connect', 'disconnect', 'emit', 'on') || !hasMethods(client.io, 'reconnection'))
    // A string isn't quoted, since it may be a URL with a token.
    refuse('socket', 'a Socket of socket.io-client', Object(socket));
  checkOptions(options, { ...ENGINE_CHECKS, errorFirst: checkBoolean, stripOffset: checkBoolean });
  const { errorFirst = false, stripOffset = true, retry, connectTimeout, queueLimit, closeWhenIdle } = options;
  return new Hub(toAdapter(client, errorFirst, stripOffset), { retry, connectTimeout, queueLimit, closeWhenIdle });
}

/**
 * With state recovery, the server appends an offset to the arguments of most events, but not of volatile ones, nor
 * behind an adapter that can't recover. These are the offsets of the built-in, Redis Streams and MongoDB adapters.
 * The other cluster adapters append an empty string.
 */
const OFFSET = /^([A-Z][\w-]{6}(\.[\w-]+)?|\d{13}-\d+|[\da-f]{24}|)$/;

function toAdapter(socket: Socket, errorFirst: boolean, stripOffset: boolean): Adapter {
  const control = controlOf(socket);
  const isOffset = (last: unknown): boolean =>
    stripOffset && typeof socket.recovered === 'boolean' && typeof last === 'string' && OFFSET.test(last);
  return {
    ...control,
    acknowledgesJoins: false,
    on: (name, listener) =>
      listen(socket, name, (...args: unknown[]) => {
        const last = args.at(-1);
        const acknowledge = typeof last === 'function' ? (last as Acknowledge) : undefined;
        if (acknowledge || isOffset(last)) args.pop();
        const handler = listener(args);
        if (handler) void answer(socket, () => handler(...args), errorFirst, acknowledge);
      }),
    send(call, isForTopic): undefined {
      socket.emit(...call);
      if (isForTopic) control.unconfirmed.push(call);
    },
    invoke: (call, wanted) => invoke(socket, call, errorFirst, wanted),
    // After a sleep, the ping may be overdue. The client then drops its connection, and buffers the call. It would send
    // that on its next connection, ahead of the joins.
    takeBack() {
      const isBuffered = socket.sendBuffer.pop() !== undefined;
      if (isBuffered) dropRetries(socket);
      return isBuffered;
    },
    toError: (cause) =>
      cause instanceof SocketError
        ? cause
        : new SocketError(/timed out/.test(describe(cause)) ? 'request-timeout' : 'encode', 'The call failed', cause),
    refusalIn: (reply) => (errorFirst ? undefined : refusalIn(reply)),
  };
}
