import type { Observer } from 'rxjs';
import { checkPriority, checkSignal } from '../errors/arguments.js';
import type { Subscription } from '../lifetime/subscription.js';
import { findProbe, type Origin } from '../probe/probe.js';
import { EventStream, ORIGIN, type SubscribeOptions } from '../stream/event-stream.js';
import { connect, connector, createSubscription, type HandlerSource } from './connect.js';
import type { Priority } from './handler-list.js';

export interface EventSubscribeOptions extends SubscribeOptions {
  /** A live subscription to this event with the same key is disposed first. Compared as in a `Map`. */
  key?: unknown;
}

/** Where the subscriptions of an event go. */
export interface EventSource<T> extends HandlerSource<T> {
  off(handlerOrKey: unknown): boolean;
}

const OPTION_CHECKS = { signal: checkSignal, key(): void {} };

/** The listener's side of an `Emitter`: no way to raise, clear or list handlers. `R` is what handlers answer. */
export class EmitterEvent<T, R = void> extends EventStream<T> {
  readonly #source: EventSource<T>;
  readonly #priority: Priority;

  /** @internal */
  constructor(source: EventSource<T>, priority: Priority = 0) {
    super();
    this.#source = source;
    this.#priority = priority;
  }

  /**
   * A function is called directly; only such a handler answers or is awaited. Subscribing it twice calls it twice.
   * Added during a raise, it waits for the next one. Once disposed it is never called again, even in mid-raise.
   */
  // `A` is always `R`. As a type parameter, it keeps an event that takes answers assignable to `Observable`.
  override subscribe<A = R>(
    handler?: Partial<Observer<T>> | ((value: T) => NoInfer<A>) | null,
    options?: EventSubscribeOptions,
  ): Subscription;
  /** RxJS's positional form. An event never errors. */
  override subscribe<A = R>(
    next?: ((value: T) => NoInfer<A>) | null,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- callbacks written for RxJS must fit
    error?: ((error: any) => void) | null,
    complete?: (() => void) | null,
  ): Subscription;
  override subscribe(observer?: unknown, errorOrOptions?: unknown, complete?: unknown): Subscription {
    const subscription = createSubscription<T>(observer, errorOrOptions, complete, OPTION_CHECKS, this.#priority);
    if (subscription.closed) return subscription;
    const probe = findProbe();
    if (probe) probe.subscribe(subscription, this[ORIGIN](), observer, connector(this.#source, subscription));
    else connect(this.#source, subscription);
    return subscription;
  }

  /** Disposes the latest subscription made with this function, observer or key. Returns whether there was one. */
  off(handlerOrKey: unknown): boolean {
    return this.#source.off(handlerOrKey);
  }

  /**
   * The same event at another priority, for `subscribe` and `pipe` alike. Higher runs first, the default is 0, and
   * ties run in order of subscription. `'first'` goes ahead of all numbers, the latest first.
   */
  withPriority(priority: Priority): EmitterEvent<T, R> {
    checkPriority(priority, 'priority');
    return new EmitterEvent(this.#source, priority);
  }

  /** @internal */
  override [ORIGIN](): Origin {
    const { owner, name } = this.#source;
    return { owner, name, priority: this.#priority };
  }
}
