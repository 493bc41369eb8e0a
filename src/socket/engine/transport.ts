import type { Subscription } from 'rxjs';
import type { Disconnection } from '../retry.js';
import type { SocketError } from '../socket-error.js';

// What the engine in this folder needs from a protocol. The engine never looks inside a `Frame`.

/** An open connection. */
export interface Connection<Frame> {
  /** True if the server has restored the previous connection's topics, so that they need no subscribe message. */
  readonly isRecovered?: boolean;
  /** Returns false, with nothing sent, once the connection has begun to close. Throws a `SocketError` for a bad frame. */
  send(frame: Frame): boolean;
  /**
   * Replaces `send` for the subscribe message of a topic whose `ack` is true. `onReply` is called at most once, with
   * the refusal if there is one, and not after the connection has ended.
   */
  subscribe?(frame: Frame, onReply: (error?: SocketError) => void): boolean;
  /** Returns true while the send queue must wait. It then calls `resume` when the queue should try again. */
  isBusy(resume: () => void): boolean;
}

/** One attempt to connect, and the connection that follows. The transport adds the teardown that closes them. */
export interface AttemptOf<Opened> extends Subscription {
  /** How the message of a `connect-timeout` error begins. */
  timeoutText: string;
  /** Call this when the connection is ready for topics and the send queue. */
  open(connection: Opened): void;
  /** Call this to count the connection as stable at once, without waiting for it to last. */
  resetBackoff(): void;
  /** Call this when the transport has no connection, but is retrying by itself. `open` or `fail` follows. */
  interrupt(end?: Disconnection): void;
  /** Call this when the transport begins a try of its own. The attempt fails unless it opens within `connectTimeout`. */
  limitTime(): void;
  /** Call this, while there is no connection, to replace the attempt with a new one at once. It isn't a retry. */
  restart(): void;
  /** Call this when the attempt has failed, or its connection has ended. The engine decides whether to retry. */
  fail(end: Disconnection): void;
}

export type Attempt<Frame> = AttemptOf<Connection<Frame>>;

/** Starts one attempt. */
export type Transport<Frame> = (attempt: Attempt<Frame>) => void;
