import type { Frame } from './codec.js';
import type { Connection } from './connection.js';
import { SocketError } from '../socket-error.js';

export interface Letter<Out> {
  readonly message: Out;
  readonly frame: Frame;
  readonly onSent?: (() => void) | undefined;
}

/** The messages that wait for a connection, in order. */
export class Outbox<Out> {
  readonly #limit: number;
  // A set keeps the order, and lets a request that timed out leave from the middle.
  readonly #queue = new Set<Letter<Out>>();
  #connection: Connection | undefined;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get size(): number {
    return this.#queue.size;
  }

  connect(connection: Connection): void {
    this.#connection = connection;
    for (const letter of this.#queue) {
      if (!this.#deliver(letter)) return;
      this.#queue.delete(letter);
    }
  }

  disconnect(): void {
    this.#connection = undefined;
  }

  /** Sends or queues, and returns what takes the letter back from the queue. Throws a `SocketError` if that is full. */
  post(letter: Letter<Out>): () => void {
    if (this.#queue.size || !this.#deliver(letter)) {
      if (this.#queue.size >= this.#limit) {
        throw new SocketError(
          'queue-full',
          `Refused a message: the offline queue is at its queueLimit of ${this.#limit}`,
        );
      }
      this.#queue.add(letter);
    }
    return () => this.#queue.delete(letter);
  }

  /** Empties the queue. */
  takeBack(): Out[] {
    const messages = Array.from(this.#queue, (letter) => letter.message);
    this.#queue.clear();
    return messages;
  }

  #deliver(letter: Letter<Out>): boolean {
    const sent = !!this.#connection?.send(letter.frame);
    if (sent) letter.onSent?.();
    return sent;
  }
}
