import { timer, type Subscription } from 'rxjs';
import { Sink } from '../../stream/sink.js';
import { SocketError, type Fault } from '../socket-error.js';
import type { Frame } from './codec.js';
import type { Connection } from './connection.js';

/** Who is told what became of a letter. */
export interface Sender {
  /** Whether it goes out again on each new connection, until it is taken back. */
  readonly resend?: boolean;
  readonly onSent?: () => void;
  /** The connection would not take it, and it is dropped. */
  readonly onRefused: Fault;
}

interface Letter<Out> {
  readonly message: Out;
  readonly frame: Frame;
  readonly sender: Sender;
}

/** A WebSocket has no event for a buffer that has drained. */
const POLL = 10;

/** The messages that wait for a connection, or for room in its buffer, in order. */
export class Outbox<Out> {
  readonly #limits: { queueLimit: number; maxBuffered: number };
  readonly #onDrained: () => void;
  // Sets keep the order, and let a request that timed out leave from the middle.
  readonly #queue = new Set<Letter<Out>>();
  /** Sent before, and to be sent on every new connection. */
  readonly #unanswered = new Set<Letter<Out>>();
  /** Those of them that this connection has yet to get. */
  #repeats = new Set<Letter<Out>>();
  #connection: Connection | undefined;
  #poll: Subscription | undefined;

  constructor(limits: { queueLimit: number; maxBuffered: number }, onDrained: () => void) {
    this.#limits = limits;
    this.#onDrained = onDrained;
  }

  get size(): number {
    return this.#queue.size;
  }

  get bufferedAmount(): number {
    return this.#connection?.socket.bufferedAmount ?? 0;
  }

  /** Moves to a new connection, or to none. */
  use(connection?: Connection): void {
    this.#poll?.unsubscribe();
    this.#connection = connection;
    this.#repeats = new Set(this.#unanswered);
    this.#drain();
  }

  /** Sends or queues, and returns what takes the message back. Throws a `SocketError` if it can do neither. */
  post(message: Out, frame: Frame, sender: Sender): () => void {
    const letter = { message, frame, sender };
    if (this.#repeats.size || this.size || !this.#deliver(letter)) {
      const { queueLimit } = this.#limits;
      if (this.size >= queueLimit)
        throw new SocketError('queue-full', `Refused a message: the queue is at its queueLimit of ${queueLimit}`);
      this.#queue.add(letter);
    }
    return () => this.#forget(letter);
  }

  /** Empties the queue. */
  takeBack(): Out[] {
    const messages = Array.from(this.#queue, (letter) => letter.message);
    this.#queue.clear();
    return messages;
  }

  #drain(): void {
    for (const waiting of [this.#repeats, this.#queue]) {
      for (const letter of waiting) {
        try {
          if (!this.#deliver(letter)) return;
          waiting.delete(letter);
        } catch (refusal) {
          this.#forget(letter);
          letter.sender.onRefused(refusal as SocketError);
        }
      }
    }
    if (this.#connection) this.#onDrained();
  }

  #deliver(letter: Letter<Out>): boolean {
    if (this.bufferedAmount > this.#limits.maxBuffered) {
      this.#poll?.unsubscribe();
      this.#poll = timer(POLL).subscribe(new Sink({ next: () => this.#drain() }));
      return false;
    }
    if (!this.#connection?.send(letter.frame)) return false;
    if (letter.sender.resend) this.#unanswered.add(letter);
    letter.sender.onSent?.();
    return true;
  }

  #forget(letter: Letter<Out>): void {
    for (const letters of [this.#queue, this.#unanswered, this.#repeats]) letters.delete(letter);
  }
}
