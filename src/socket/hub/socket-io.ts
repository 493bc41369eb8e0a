import { hasMethods, refuse } from '../../errors/arguments.js';
import { report } from '../../errors/report.js';
import { Disconnection } from '../retry.js';
import { describe, SocketError } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import { connectError, refusal, remoteError } from './errors.js';
import { Hub, type HubOptions } from './hub.js';
import type { SocketIoContract, SocketIoSocket } from './socket-io-types.js';

interface Emitter {
  on(name: string, listener: (...args: never[]) => void): unknown;
  off(name: string, listener: (...args: never[]) => void): unknown;
}

/** The members of a `Socket` of `socket.io-client` that Belfry uses. */
interface Socket extends Emitter {
  readonly id?: string;
  readonly connected: boolean;
  /** True while the client means to be connected. */
  readonly active: boolean;
  readonly recovered?: boolean;
  readonly io: Emitter & {
    readonly engine?: { readonly readyState: string; _hasPingExpired?(): boolean };
    reconnection(): boolean;
    listeners(name: string): unknown[];
  };
  connect(): unknown;
  disconnect(): unknown;
  emit(...call: Call): unknown;
  emitWithAck?(...call: Call): Promise<unknown>;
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
  /** The joins and leaves since the server was last heard from. The link may have been dead already. */
  const unconfirmed: Call[] = [];
  return {
    client: socket,
    acknowledgesJoins: false,
    // After a sleep, the client notices only now that its ping is overdue. It would keep a call for the next connection.
    isConnected: () => socket.connected && !socket.io.engine?._hasPingExpired?.(),
    start: createStart(socket, unconfirmed),
    stop: () => socket.disconnect(),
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
      if (isForTopic) unconfirmed.push(call);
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

function createStart(socket: Socket, unconfirmed: Call[]): Adapter['start'] {
  // After a deliberate disconnect, the server may restore the rooms of an older connection, so they can't be trusted.
  let wasCutOff = false;
  return (listener) => {
    const onConnect = (): void => {
      const isRecovered = wasCutOff && !!socket.recovered;
      wasCutOff = false;
      // Recovery restores what the server sent, but not what the client sent.
      if (!isRecovered) unconfirmed.length = 0;
      for (const call of unconfirmed) socket.emit(...call);
      listener.connected(isRecovered);
    };
    // Failures are passed on in a microtask. The client goes on to schedule its own retry after its event, and gets
    // stuck if a subscriber has restarted it meanwhile. A call that was just acknowledged also settles first this way.
    const stopped = (end: Disconnection): void => queueMicrotask(() => listener.stopped(end));
    const onFailure = (cause: unknown, error?: SocketError): void => {
      if (!socket.active) stopped(refusal(cause));
      else if (socket.io.reconnection()) queueMicrotask(() => listener.retrying(error));
      else stopped(new Disconnection(error));
    };
    const onSignOfLife = (): void => {
      // The packet that begins a new connection says nothing about what the old one delivered.
      if (socket.connected) unconfirmed.length = 0;
    };
    const removers = [
      listen(socket, 'connect', onConnect),
      listen(socket, 'connect_error', (error: Error) => onFailure(error, connectError(error))),
      listen(socket, 'disconnect', (reason: string) => {
        wasCutOff = socket.active;
        onFailure(reason);
      }),
      listen(socket.io, 'packet', onSignOfLife),
      listen(socket.io, 'ping', onSignOfLife),
      listen(socket.io, 'reconnect_failed', () => stopped(new Disconnection())),
    ];
    if (socket.connected) onConnect();
    // An active socket has sent its request over an open engine, and the server drops a connection that sends two.
    else if (!socket.active || socket.io.engine?.readyState !== 'open') socket.connect();
    return () => removers.forEach((remove) => remove());
  };
}

function listen(emitter: Emitter, name: string, listener: (...args: never[]) => void): () => void {
  emitter.on(name, listener);
  return () => emitter.off(name, listener);
}
