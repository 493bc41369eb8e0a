import type { Observer } from 'rxjs';
import { checkPriority, checkSignal } from '../errors/arguments.js';
import type { Subscription } from '../lifetime/subscription.js';
import { findProbe, type Origin } from '../probe/probe.js';
import { EventStream, ORIGIN, type SubscribeOptions } from '../stream/event-stream.js';
import { connect, connector, createSubscription, type HandlerSource } from './connect.js';
import type { Priority } from './handler-list.js';

export interface EventSubscribeOptions extends SubscribeOptions {
  /** If a subscription to this event already has this key, it is disposed first. Keys are compared as in a `Map`. */
  key?: unknown;
}

/** The object that keeps an event's subscribers. */
export interface EventSource<T> extends HandlerSource<T> {
  off(handlerOrKey: unknown): boolean;
}

const OPTION_CHECKS = { signal: checkSignal, key(): void {} };

/**
 * The `event` of an `Emitter` or a bus. It lets you subscribe, but not raise the event or reach other subscribers.
 *
 * @typeParam T The value that is raised.
 * @typeParam R The result that handlers return.
 */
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
   * Subscribes a handler or an observer. Only a function's result is used by `collect`, `emitUntil`, `emitThrough` and
   * `emitAsync`. A function that is subscribed twice is called twice.
   *
   * A handler that is added during a raise is first called by the next raise. A handler that has been disposed is never
   * called again, not even by a raise in progress.
   */
  // `A` is always `R`. As a type parameter, it keeps an event that takes answers assignable to `Observable`.
  override subscribe<A = R>(
    handler?: Partial<Observer<T>> | ((value: T) => NoInfer<A>) | null,
    options?: EventSubscribeOptions,
  ): Subscription;
  /** Subscribes with separate callbacks, as RxJS allows. An event never fails, so `error` is never called. */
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

  /**
   * Disposes the latest subscription that was made with this function, observer or key. Returns whether there was one.
   */
  off(handlerOrKey: unknown): boolean {
    return this.#source.off(handlerOrKey);
  }

  /**
   * Returns the same event with another priority, which applies to both `subscribe` and `pipe`. Higher priorities are
   * called first, and the default is 0. Handlers of equal priority are called in the order of subscription. `'first'`
   * comes before all numbers, the latest subscriber first.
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
