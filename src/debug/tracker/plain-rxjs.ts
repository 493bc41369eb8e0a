import { config, Observable, type Observer, type Subscription } from 'rxjs';
import { isObject } from '../../errors/arguments.js';
import type { Callback } from '../../stream/observer.js';

/** Must call `subscribe`, with `observer` or a replacement for it. */
export type Interceptor = (
  source: Observable<unknown>,
  observer: unknown,
  subscribe: (observer: unknown) => Subscription,
) => void;

type Subscribe = (this: Observable<unknown>, ...args: unknown[]) => Subscription;

/**
 * Wraps RxJS's `Observable.prototype.subscribe` so that it calls `intercept`. Returns the function that undoes this.
 */
export function wrapSubscribe(intercept: Interceptor): () => void {
  const prototype = Observable.prototype as { subscribe: Subscribe };
  const original = prototype.subscribe;
  let isOn = true;

  const wrapper: Subscribe = function (observer, ...rest) {
    if (!isOn) {
      // Another tool may have restored this wrapper when it removed its own.
      unwrap();
      return original.call(this, observer, ...rest);
    }
    // This must not be a tail call, or Safari would drop this function from the stack trace.
    let subscription: Subscription | undefined;
    intercept(this, observer, (given) => (subscription = original.call(this, given, ...rest)));
    return subscription!;
  };

  function unwrap(): void {
    isOn = false;
    // If another tool has wrapped this wrapper, both stay installed, and this one only forwards calls.
    if (prototype.subscribe === wrapper) prototype.subscribe = original;
  }

  prototype.subscribe = wrapper;
  return unwrap;
}

/** Counts the overrides of `subscribe`, as in Angular's `EventEmitter`. Each adds one line to the stack trace. */
export function countOverrides(source: object | null): number {
  if (!source || source === Observable.prototype) return 0;
  return Number(Object.hasOwn(source, 'subscribe')) + countOverrides(Object.getPrototypeOf(source) as object | null);
}

/** The Observable that a pipe starts at. */
export function firstSourceOf(observable: Observable<unknown>): object {
  return observable.source instanceof Observable ? firstSourceOf(observable.source) : observable;
}

/** Returns `observer` with its handler replaced by `wrap(handler)`. As in RxJS, methods are looked up on each call. */
export function withHandler(observer: unknown, wrap: (handler: Callback<unknown>) => Callback<unknown>): unknown {
  if (typeof observer === 'function') return wrap(observer as Callback<unknown>);
  if (!isObject(observer) || config.useDeprecatedNextContext) return observer;
  const given = observer as Partial<Observer<unknown>>;
  return {
    next: wrap((value) => given.next?.(value)),
    get error() {
      return given.error?.bind(given);
    },
    get complete() {
      return given.complete?.bind(given);
    },
  };
}
