// What Belfry uses of Socket.IO's client, including the private parts. spec/hub/private-members.spec.ts checks those.
// The client's minified builds rename every member that starts with an underscore, so none is used by name.
import type { Call } from './adapter.js';

type Listener = (...args: never[]) => void;

interface Emitter {
  on(name: string, listener: Listener): unknown;
  off(name: string, listener: Listener): unknown;
}

/** One connection of a manager, which all of its namespaces share. */
export interface EngineSocket extends Emitter {
  readonly readyState: string;
  readonly writeBuffer: unknown[];
  readonly transport: { emit(name: string, ...args: unknown[]): unknown };
}

export type AuthFunction = (send: (data: object | undefined) => void) => unknown;

/** The members of a `Socket` of `socket.io-client` that Belfry uses. */
export interface Socket extends Emitter {
  readonly id?: string;
  readonly connected: boolean;
  /** True while the client means to be connected. */
  readonly active: boolean;
  /** Once connected, this is a boolean only if the server has state recovery turned on. */
  readonly recovered?: boolean;
  auth: object | AuthFunction | undefined;
  readonly sendBuffer: unknown[];
  readonly receiveBuffer: unknown[];
  /** Private: the id of the next acknowledgement, and the callbacks that wait for theirs. */
  readonly ids: number;
  readonly acks: Record<number, unknown>;
  readonly io: Emitter & {
    readonly engine?: EngineSocket;
    reconnection(): boolean;
    listeners(name: string): unknown[];
  };
  connect(): unknown;
  disconnect(): unknown;
  emit(...call: Call): unknown;
  onAny(listener: Listener): unknown;
  offAny(listener: Listener): unknown;
}

export function listen(emitter: Emitter, name: string, listener: Listener): () => void {
  emitter.on(name, listener);
  return () => emitter.off(name, listener);
}

/** Empties the private queue in which a socket with the option `retries` keeps its calls. */
export function dropRetries(socket: Socket): void {
  for (const field of Object.values(socket) as unknown[])
    if (Array.isArray(field) && 'tryCount' in Object(field[0])) field.length = 0;
}

/** Whether another namespace uses the socket's connection. Each active socket has one listener for `packet`. */
export function sharesConnection(socket: Socket): boolean {
  return socket.io.listeners('packet').length > 1;
}
