import { Subscription } from 'rxjs';
import { guarded } from '../errors/report.js';
import { isSubscription } from '../lifetime/teardown.js';
import { hasValue } from '../state/value-source.js';
import { checkSource, type Source } from './source.js';

/** The component's side of a feed. */
export interface FeedHost {
  /** Whether what the handler returns is an answer to the event. A component that only watches gives none. */
  readonly answers: boolean;
  fail(error: unknown): void;
}

/** Where a feed keeps the last value that it delivered. */
export interface Memory<T> {
  latest?: { readonly value: T } | undefined;
}

/**
 * One source, with the handler and the latest value that belong to it. Another source gets another feed, so nothing
 * crosses a switch. Making a feed and reading it start nothing: a render that is thrown away may do both.
 */
export class Feed<T> {
  readonly source: Source<T>;
  readonly memory: Memory<T>;
  handler: ((value: T) => unknown) | undefined;
  /**
   * Vue and Svelte tell of a switch only at their next flush, but a handler sees the new state at once. Until then
   * values are held: a switch drops them, and if the state goes back, `release` delivers them.
   */
  isLeaving: (() => boolean) | undefined;
  #subscription = Subscription.EMPTY;
  /** A queue. Taking from the front of a long array would copy it each time. */
  readonly #held = new Set<{ value: T }>();

  constructor(source: Source<T>, memory: Memory<T> = {}) {
    checkSource(source);
    this.source = source;
    this.memory = memory;
  }

  get running(): boolean {
    return !this.#subscription.closed;
  }

  /** The value to show. A `Property` is asked itself, so it is right before any subscription, and on a server. */
  read<I>(initial: I): T | I {
    if (hasValue(this.source)) return this.source.value;
    return this.memory.latest ? this.memory.latest.value : initial;
  }

  /** Subscribes, in place of `previous`. */
  start(host: FeedHost, previous?: Feed<T>): void {
    previous?.stop();
    this.#subscribe(host, (value) => this.#receive(value));
  }

  /** Subscribes, but holds the values that come while it does, until `release` or a later value. Returns those. */
  open(host: FeedHost): readonly T[] {
    const opening: T[] = [];
    let receive = (value: T): unknown => void opening.push(value);
    this.#subscribe(host, (value) => receive(value));
    for (const value of opening) this.#held.add({ value });
    receive = (value) => this.#receive(value);
    return opening;
  }

  get holds(): boolean {
    return this.#held.size > 0;
  }

  release(): void {
    for (const held of this.#held) {
      if (this.isLeaving?.()) return;
      this.#held.delete(held);
      guarded(() => this.#deliver(held.value));
    }
  }

  /** Forgets what is held. */
  skip(): void {
    this.#held.clear();
  }

  stop(): void {
    this.skip();
    this.#subscription.unsubscribe();
  }

  #subscribe(host: FeedHost, receive: (value: T) => unknown): void {
    this.stop();
    // Made first, since a handler may stop the feed before `subscribe` has returned.
    const subscription = (this.#subscription = new Subscription());
    const next = (value: T): unknown => (subscription.closed ? undefined : receive(value));
    const error = (error: unknown): void => host.fail(error);
    try {
      // An event takes answers from a function, and none from an observer.
      const inner = host.answers ? this.source?.subscribe(next, error) : this.source?.subscribe({ next, error });
      subscription.add(inner);
      if (isSubscription(inner)) inner.add(subscription);
    } catch (refusal) {
      subscription.unsubscribe();
      error(refusal);
    }
  }

  #receive(value: T): unknown {
    if (this.holds) this.release();
    if (!this.running) return undefined;
    return this.isLeaving?.() ? void this.#held.add({ value }) : this.#deliver(value);
  }

  #deliver(value: T): unknown {
    this.memory.latest = { value };
    return this.handler?.(value);
  }
}
