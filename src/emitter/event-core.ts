import { isObject } from '../errors/arguments.js';
import { attemptAll } from '../errors/attempt.js';
import { guarded, reportTo } from '../errors/report.js';
import { callStack } from '../stream/call-stack.js';
import type { EventSource } from './emitter-event.js';
import { HandlerList, type Entry } from './handler-list.js';
import type { HandlerSubscription } from './handler-subscription.js';
import type { RaiseQueue } from './raise-queue.js';

/** The optional parts of an event. They share one field, so that an event without any needs only one check. */
export interface Features<T> {
  /** Called after each subscriber is added or removed. See `createActivation`. */
  activation?: (() => void) | undefined;
  replay?: Replay<T> | undefined;
  /** The handler to call while there is no subscriber. */
  fallback?: Entry<T> | undefined;
  maxHandlers?: number | undefined;
  queue?: RaiseQueue | undefined;
  disposed?: true;
}

/** Keeps recent values for later subscribers. */
export interface Replay<T> {
  record(value: T): void;
  replayTo(entry: Entry<T>): void;
}

/**
 * The state of one event: its subscribers, and the rules for adding and removing them. An `Emitter`, each name on a bus
 * and each property has one. The functions in `raise.ts` raise it, and `EmitterEvent` is its public face.
 */
export class EventCore<T> extends HandlerList<T, HandlerSubscription<T>> implements EventSource<T> {
  name: string | symbol | undefined;
  onError: ((error: unknown, value: T) => void) | undefined;
  features: Features<T> | undefined;
  /** The subscriptions that were made with the `key` option. */
  #byKey: Map<unknown, HandlerSubscription<T>> | undefined;

  /** The object that this event belongs to. Diagnostics and `clear` identify the event by it. */
  get owner(): object {
    return this;
  }

  get disposed(): boolean {
    return this.features?.disposed === true;
  }

  /** How error messages refer to this event. */
  get label(): string {
    return this.name === undefined ? 'an unnamed event' : `'${String(this.name)}'`;
  }

  report(error: unknown, value: T): void {
    reportTo(this.onError, error, value);
  }

  /** Starts a raise on the general path: records `value` for replay, and returns the handlers to call. */
  beginRaise(value: T): readonly Entry<T>[] {
    if (this.disposed || callStack.cycle) return [];
    this.features?.replay?.record(value);
    return this.handlers();
  }

  /** The subscribers in calling order, or the fallback if there are none. */
  handlers(): readonly Entry<T>[] {
    const fallback = this.size ? undefined : this.features?.fallback;
    return fallback ? [fallback] : this.entries();
  }

  attach(subscription: HandlerSubscription<T>): void {
    const key = subscription.request?.key;
    // Disposing runs user code, which may subscribe with the same key again.
    while (key !== undefined && this.disposeKey(key));
    if (subscription.closed) return;
    if (this.disposed) return complete(subscription);
    const { features } = this;
    if (features?.maxHandlers && this.size >= features.maxHandlers) {
      throw new RangeError(`Too many subscribers to ${this.label}: maxHandlers is ${features.maxHandlers}`);
    }
    this.add(subscription);
    subscription.attachedTo(this);
    if (key !== undefined) (this.#byKey ??= new Map()).set(key, subscription);
    features?.replay?.replayTo(subscription);
    features?.activation?.();
  }

  /** Called by a subscription when it is disposed. */
  detach(subscription: HandlerSubscription<T>, key: unknown): void {
    this.#byKey?.delete(key);
    this.remove(subscription);
    this.features?.activation?.();
  }

  /** Disposes the subscription that has `key`, and returns whether there was one. */
  disposeKey(key: unknown): boolean {
    const subscription = this.#byKey?.get(key);
    subscription?.dispose();
    return !!subscription;
  }

  off(handlerOrKey: unknown): boolean {
    const byKey = this.#byKey?.get(handlerOrKey);
    const byHandler = isObject(handlerOrKey) ? this.latest(handlerOrKey) : undefined;
    const latest = byKey && byHandler && byHandler.order > byKey.order ? byHandler : (byKey ?? byHandler);
    latest?.dispose();
    return !!latest;
  }

  dispose(): void {
    if (!this.disposed) attemptAll(this.close(), complete);
  }

  /** Marks the event as disposed, and returns the subscriptions that must now be completed. */
  protected close(): HandlerSubscription<T>[] {
    const { activation, fallback } = this.features ?? {};
    // The activation is kept, so that its teardown runs when the last subscriber has been removed.
    this.features = { activation, disposed: true };
    if (fallback) fallback.call = undefined;
    return [...this.entries()];
  }
}

/** Notifies a subscriber that its event has ended, and disposes its subscription. */
export function complete<T>(subscription: HandlerSubscription<T>): void {
  const { subscriber, complete, signal } = subscription.request ?? {};
  if (!signal?.aborted) guarded(() => (subscriber ? subscriber.complete() : complete?.()));
  subscription.dispose();
}
