import { Observable, type MonoTypeOperatorFunction, type Subscriber } from 'rxjs';
import { isObject, refuse } from '../errors/arguments.js';
import { Sink } from '../stream/sink.js';

/** Keeps each subscriber alive for as long as its owner, without keeping the owner alive. */
const subscribersOf = /* @__PURE__ */ new WeakMap<object, Set<unknown>>();

// The sink is held weakly too, because it refers to the source, which may refer to the owner.
let registry: FinalizationRegistry<WeakRef<Sink<never>>> | undefined;

function completeSink(sink: WeakRef<Sink<never>>): void {
  sink.deref()?.complete();
}

/**
 * Ties a subscription to the lifetime of `owner`. The handler and the operators after `weak` may refer to `owner`
 * without keeping it alive. Once `owner` has been garbage-collected, the source is unsubscribed.
 *
 * Operators before `weak` must not refer to `owner`. Keeping the subscription object also keeps the handler alive, and
 * with it anything that the handler refers to.
 *
 * It throws in a runtime that lacks `WeakRef` or `FinalizationRegistry`.
 *
 * @example
 * ```ts
 * import { Emitter, weak } from 'belfry';
 *
 * const themeChanged = new Emitter<string>();
 * const view = { theme: 'light' };
 * themeChanged.event.pipe(weak(view)).subscribe((theme) => (view.theme = theme));
 * ```
 */
export function weak<T>(owner: object): MonoTypeOperatorFunction<T> {
  if (!isObject(owner)) refuse('owner', 'an object', owner);
  if (typeof WeakRef !== 'function' || typeof FinalizationRegistry !== 'function') {
    throw new Error('weak needs WeakRef and FinalizationRegistry, and this runtime lacks one. Use a Scope instead.');
  }
  const ownerRef = new WeakRef(owner);
  return (source) => new Observable((subscriber) => connect(source, subscriber, ownerRef));
}

function connect<T>(source: Observable<T>, subscriber: Subscriber<T>, ownerRef: WeakRef<object>): void {
  const owner = ownerRef.deref();
  if (!owner) return subscriber.complete();
  const subscribers = subscribersOf.get(owner) ?? new Set();
  subscribersOf.set(owner, subscribers.add(subscriber));
  const upstream = createForwarder(new WeakRef(subscriber), ownerRef);
  // The registry is created on first use, so that `belfry` loads in a runtime that has none.
  registry ??= new FinalizationRegistry(completeSink);
  registry.register(owner, new WeakRef(upstream), upstream);
  // The teardown is a function, because RxJS would give a child subscription a reference back to `subscriber`.
  subscriber.add(() => {
    subscribers.delete(subscriber);
    registry!.unregister(upstream);
    upstream.dispose();
  });
  source.subscribe(upstream);
}

// This is a separate function because closures made in `connect` share a context that holds the subscriber.
function createForwarder<T>(subscriberRef: WeakRef<Subscriber<T>>, ownerRef: WeakRef<object>): Sink<T> {
  const sink: Sink<T> = new Sink({
    next: (value) => (ownerRef.deref() ? subscriberRef.deref()?.next(value) : sink.complete()),
    error: (error) => subscriberRef.deref()?.error(error),
    complete: () => subscriberRef.deref()?.complete(),
  });
  return sink;
}
