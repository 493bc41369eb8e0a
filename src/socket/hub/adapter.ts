import type { Observer, Subscription } from 'rxjs';
import type { Disconnection } from '../retry.js';
import type { SocketError } from '../socket-error.js';

/** A call of a server's method: its name, then its arguments. */
export type Call = readonly [method: string, ...args: unknown[]];

/** Receives the changes of state of an official client. */
export interface StateListener {
  /** @param isRecovered Whether the server has restored the previous connection's rooms. */
  connected(isRecovered: boolean): void;
  /** The client begins a try to connect. */
  trying(): void;
  /** The client has no connection, and waits to retry by itself. */
  retrying(end?: Disconnection): void;
  /** The client has no connection, and has stopped trying. */
  stopped(end: Disconnection): void;
  /** The client has stopped although nothing has failed, and should be started again at once. */
  restart(): void;
}

/** Starts and stops an official client. `client-use.ts` decides when. */
export interface ClientControl {
  /** The user's client. Hubs that share one keep it connected until the last of them has stopped using it. */
  readonly client: object;
  isConnected(): boolean;
  /** Whether a start is in progress that `stop` should wait for. */
  isStarting?(): boolean;
  /** Whether a start that `stop` is waiting for would serve a new session just as well as a new one. */
  canReuseStart?(): boolean;
  /** Whether a stop is in progress that `start` must wait for. */
  isStopping?(): boolean;
  /**
   * Connects the client, unless it is connected or connecting. Returns a function that removes `listener`.
   * @param timeout How long a try to connect may take, in ms.
   */
  start(listener: StateListener, timeout: number): () => void;
  stop(): void;
  /** Makes the client forget whatever it would carry over to its next connection. */
  endSession?(): void;
}

/** An official client, in the one form that `Hub` works with. */
export interface Adapter extends ClientControl {
  /** Whether a join waits for the server's reply, unless the topic's `ack` says otherwise. */
  readonly acknowledgesJoins: boolean;
  /** Whether names of events that differ only in case are the same event. */
  readonly ignoresCase?: boolean;
  /**
   * Passes the arguments of each event called `name` to `listener`. If that returns a handler, the handler is called
   * with the same arguments, and its result is the reply to the server. Returns a function that removes `listener`.
   */
  on(name: string, listener: (args: unknown[]) => ((...args: unknown[]) => unknown) | undefined): () => void;
  /** @param isForTopic Whether the call joins or leaves a topic. */
  send(call: Call, isForTopic: boolean): Promise<unknown> | undefined;
  /**
   * Returns a promise that settles as soon as the reply comes, so that a disconnection after it can't overtake it.
   * @param wanted It closes when the reply is no longer awaited. The client should then forget the call.
   */
  invoke(call: Call, wanted?: Subscription): Promise<unknown>;
  /** If the client has only buffered the call that was just made, this removes the call and returns true. */
  takeBack?(): boolean;
  /** Converts what a call or a stream failed with. The code `connect` means that the connection can't be relied on. */
  toError(cause: unknown): SocketError;
  /** Returns the error in the reply to a join, where the protocol has no errors of its own. */
  refusalIn?(reply: unknown): SocketError | undefined;
  /** Returns a function that cancels the stream. */
  stream?(call: Call, observer: Observer<unknown>): () => void;
}
