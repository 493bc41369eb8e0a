import { config, Observable, type Observer, type Subscription } from 'rxjs';
import { isObject } from '../../errors/arguments.js';
import type { Callback } from '../../stream/observer.js';

/** Must call `subscribe`, with `observer` or with what stands in for it. */
export type Interceptor = (
  source: Observable<unknown>,
  observer: unknown,
  subscribe: (observer: unknown) => Subscription,
) => void;

type Subscribe = (this: Observable<unknown>, ...args: unknown[]) => Subscription;

/** Has every subscription to an RxJS Observable pass `intercept`, until the function that this returns is called. */
export function wrapSubscribe(intercept: Interceptor): () => void {
  const prototype = Observable.prototype as { subscribe: Subscribe };
  const original = prototype.subscribe;
  let isOn = true;

  const wrapper: Subscribe = function (observer, ...rest) {
    if (!isOn) {
      // Another tool may have put this wrapper back, as it took off its own.
      unwrap();
      return original.call(this, observer, ...rest);
    }
    // Not as a tail call, for which Safari would drop this frame from the stack.
    let subscription: Subscription | undefined;
    intercept(this, observer, (given) => (subscription = original.call(this, given, ...rest)));
    return subscription!;
  };

  function unwrap(): void {
    isOn = false;
    // Whoever has wrapped it in turn keeps their wrapper, and this one just passes calls on.
    if (prototype.subscribe === wrapper) prototype.subscribe = original;
  }

  prototype.subscribe = wrapper;
  return unwrap;
}

/** How many subclasses, such as Angular's `EventEmitter`, stand between the caller and RxJS's own `subscribe`. */
export function countOverrides(source: object | null): number {
  if (!source || source === Observable.prototype) return 0;
  return Number(Object.hasOwn(source, 'subscribe')) + countOverrides(Object.getPrototypeOf(source) as object | null);
}

/** The Observable that a pipe starts at. */
export function headOf(observable: Observable<unknown>): object {
  return observable.source instanceof Observable ? headOf(observable.source) : observable;
}

/** The same observer, with its handler passed through `wrap`. As in RxJS, each method is looked up when it is due. */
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
