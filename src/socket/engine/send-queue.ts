import { SocketError, type ErrorHandler } from '../socket-error.js';
import type { Connection } from './transport.js';

/** A message on its way to the server. */
export interface Outgoing<Out, Frame> {
  /** The caller's own object, which `close()` returns if it is still queued. */
  readonly message: Out;
  readonly frame: Frame;
  /** Whether it is sent again on each new connection, until it is removed. */
  readonly resend?: boolean;
  readonly onSent?: () => void;
  /** Called if the connection refuses the frame when its turn comes. The message is then dropped. */
  readonly onRefused: ErrorHandler;
}

/** The messages that wait for a connection, or for a busy one, in order. */
export class SendQueue<Out, Frame> {
  /** The size of the largest frame that the current connection has taken. */
  largestSent = 0;
  /** How many messages have had to wait so far. */
  added = 0;
  readonly #onDrained: () => void;
  readonly #sizeOf: (frame: Frame) => number;
  /** Each with its number. A map keeps the order, and lets a request that timed out leave from the middle. */
  readonly #queue = new Map<Outgoing<Out, Frame>, number>();
  /** The callbacks of `afterQueued`, each with the number of the last message that it waits for. */
  readonly #callbacks: { readonly after: number; readonly callback: () => void }[] = [];
  /** The `resend` messages that have been sent at least once. */
  readonly #unanswered = new Set<Outgoing<Out, Frame>>();
  /** The unanswered messages that the current connection has yet to send. They go ahead of the queue. */
  #toResend = new Set<Outgoing<Out, Frame>>();
  #connection: Connection<Frame> | undefined;

  constructor(onDrained: () => void, sizeOf: (frame: Frame) => number) {
    this.#sizeOf = sizeOf;
    this.#onDrained = onDrained;
  }

  get size(): number {
    return this.#queue.size;
  }

  /** Switches to a new connection, or to none. */
  use(connection?: Connection<Frame>): void {
    this.#connection = connection;
    this.largestSent = 0;
    this.#toResend = new Set(this.#unanswered);
    this.#drain();
  }

  /** Sends `item`, or queues it if fewer than `limit` are waiting. Throws a `SocketError` if it can do neither. */
  add(item: Outgoing<Out, Frame>, limit: number): void {
    if (!this.#toResend.size && !this.size && this.#trySend(item)) return;
    if (this.size >= limit)
      throw new SocketError('queue-full', `Refused a message: the queue is at its queueLimit of ${limit}`);
    this.#queue.set(item, ++this.added);
  }

  /** Calls `callback` once the messages that are queued now have been sent or removed, and before any later one is sent. */
  afterQueued(callback: () => void): void {
    this.#callbacks.push({ after: this.added, callback });
    this.#runDueCallbacks();
  }

  remove(item: Outgoing<Out, Frame>): void {
    for (const items of [this.#queue, this.#unanswered, this.#toResend]) items.delete(item);
    this.#runDueCallbacks();
  }

  /** Empties the queue, and returns its messages. */
  takeAll(): Out[] {
    const messages = Array.from(this.#queue.keys(), (item) => item.message);
    this.#queue.clear();
    this.#runDueCallbacks();
    return messages;
  }

  readonly #drain = (): void => {
    // A callback may have caused this call, and the callbacks after it come before the next message.
    this.#runDueCallbacks();
    for (const waiting of [this.#toResend, this.#queue]) {
      for (const item of waiting.keys()) {
        try {
          if (!this.#trySend(item)) return;
          waiting.delete(item);
          this.#runDueCallbacks();
        } catch (refusal) {
          this.remove(item);
          item.onRefused(refusal as SocketError);
        }
      }
    }
    if (this.#connection) this.#onDrained();
  };

  #runDueCallbacks(): void {
    while (this.#callbacks[0] && this.#callbacks[0].after < (this.#queue.values().next().value ?? Infinity))
      this.#callbacks.shift()!.callback();
  }

  #trySend(item: Outgoing<Out, Frame>): boolean {
    const connection = this.#connection;
    if (!connection || connection.isBusy(this.#drain) || !connection.send(item.frame)) return false;
    this.largestSent = Math.max(this.largestSent, this.#sizeOf(item.frame));
    if (item.resend) this.#unanswered.add(item);
    item.onSent?.();
    return true;
  }
}
