// Starts and stops a Socket.IO socket, and passes on its changes of state.
import { after } from '../../zone/zone.js';
import { Disconnection } from '../retry.js';
import type { SocketError } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import { connectError, refusal } from './errors.js';

interface Emitter {
  on(name: string, listener: (...args: never[]) => void): unknown;
  off(name: string, listener: (...args: never[]) => void): unknown;
}

/** The members of a `Socket` of `socket.io-client` that Belfry uses. */
export interface Socket extends Emitter {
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

/** For each socket, the time at which its latest start exceeds the hub's `connectTimeout`. */
const deadlines = /* @__PURE__ */ new WeakMap<Socket, number>();
/** For each socket whose stop has been postponed, the function that cancels that stop. */
const postponedStops = /* @__PURE__ */ new WeakMap<Socket, () => void>();

/**
 * A socket that is disconnected before the server has accepted it tells the server nothing. If another namespace keeps
 * the connection open, the server would keep this one too. So the socket is then disconnected after the server's answer,
 * or at its deadline.
 */
export function stop(socket: Socket): void {
  postponedStops.get(socket)?.();
  // Each active socket of a manager has one listener for `packet`, and this hub has removed its own by now.
  const isShared = socket.io.listeners('packet').length > 1;
  const timeLeft = (deadlines.get(socket) ?? 0) - Date.now();
  if (!isShared || timeLeft <= 0 || !awaitsAnswer(socket)) return void socket.disconnect();
  const cancel = (): void => removers.forEach((remove) => remove());
  const finish = (): void => {
    cancel();
    socket.disconnect();
  };
  const removers = ['connect', 'connect_error', 'disconnect'].map((name) => listen(socket, name, finish));
  removers.push(after(timeLeft, finish));
  postponedStops.set(socket, cancel);
}

/** Whether the socket has asked the server to accept it, and has no answer yet. */
function awaitsAnswer(socket: Socket): boolean {
  return socket.active && !socket.connected && socket.io.engine?.readyState === 'open';
}

/** @param unconfirmed The joins and leaves to send again after a recovery. */
export function createStart(socket: Socket, unconfirmed: Call[]): Adapter['start'] {
  // After a deliberate disconnect, the server may restore the rooms of an older connection, so they can't be trusted.
  let wasCutOff = false;
  return (listener, timeout) => {
    postponedStops.get(socket)?.();
    const onConnect = (): void => {
      const isRecovered = wasCutOff && !!socket.recovered;
      wasCutOff = false;
      // Recovery restores what the server sent, but not what the client sent.
      if (!isRecovered) unconfirmed.length = 0;
      for (const call of unconfirmed) socket.emit(...call);
      listener.connected(isRecovered);
    };
    // Failures are passed on in a microtask, for two reasons. The client schedules its own retry just after it emits a
    // failure, and gets stuck if a subscriber has restarted it by then. And the promise of a call that the server has
    // just acknowledged must settle first.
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
    // The server drops a connection that asks twice.
    else if (!awaitsAnswer(socket)) {
      deadlines.set(socket, Date.now() + timeout);
      socket.connect();
    }
    return () => removers.forEach((remove) => remove());
  };
}

export function listen(emitter: Emitter, name: string, listener: (...args: never[]) => void): () => void {
  emitter.on(name, listener);
  return () => emitter.off(name, listener);
}
