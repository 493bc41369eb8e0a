import type { Subscriber } from 'rxjs';
import { checkFunction, checkOptions, isObject, refuse, type Check } from '../errors/arguments.js';
import { report } from '../errors/report.js';

export type Callback<T> = (value: T) => unknown;

/** The arguments of `subscribe`, whichever of its forms was used. */
export interface SubscribeRequest<T> {
  next?: Callback<T> | undefined;
  error?: Callback<unknown> | undefined;
  complete?: (() => unknown) | undefined;
  signal?: AbortSignal | undefined;
  /** The `key` option, which only events have. `createSubscription` sets it. */
  key?: unknown;
  /** Set instead of the callbacks when an RxJS operator subscribes. */
  subscriber?: Subscriber<T> | undefined;
}

type Method = (...args: unknown[]) => unknown;
type Methods = Partial<Record<'next' | 'error' | 'complete', Method>>;

// An object that has only other members, such as .NET's `onNext`, is a mistake. An empty `{}` is allowed, as in RxJS.
function isObserver(value: unknown): value is Methods {
  return (
    isObject(value) &&
    ('next' in value ||
      'error' in value ||
      'complete' in value ||
      (!Object.keys(value).length && value.constructor === Object))
  );
}

/** True for the subscriber of an RxJS operator. It is recognised by its methods, as RxJS does. */
export function isSubscriber<T>(observer: unknown): observer is Subscriber<T> {
  const { add, remove, unsubscribe, next } = (observer ?? {}) as Partial<Subscriber<T>>;
  return !!(add && remove && unsubscribe && next);
}

/** Checks the arguments of `subscribe`, and brings its several forms into one. */
export function readSubscribeArguments<T>(
  observer: unknown,
  errorOrOptions: unknown,
  complete: unknown,
  optionChecks: Record<string, Check>,
): SubscribeRequest<T> {
  let next, error, signal, subscriber;
  if (typeof errorOrOptions === 'function') {
    error = errorOrOptions;
  } else if (errorOrOptions != null) {
    checkOptions(errorOrOptions, optionChecks);
    ({ signal } = errorOrOptions as SubscribeRequest<T>);
  }
  if (complete != null) checkFunction(complete, 'complete');

  if (typeof observer === 'function') {
    next = observer;
  } else if (isSubscriber(observer)) {
    subscriber = observer;
  } else if (isObserver(observer)) {
    next = forwardTo(observer, 'next');
    error = forwardTo(observer, 'error', error ?? report);
    complete = forwardTo(observer, 'complete', complete);
  } else if (observer != null) {
    refuse('handler', 'a function, or an observer with next, error or complete', observer);
  }
  return { next, error, complete, signal, subscriber } as SubscribeRequest<T>;
}

/** Returns a function that looks the method up on each call. As in RxJS, an observer may replace its own methods. */
function forwardTo(observer: Methods, name: keyof Methods, otherwise?: unknown): Method {
  if (observer[name] != null) checkFunction(observer[name], `observer.${name}`);
  return (...args) => (observer[name] ? observer[name](...args) : (otherwise as Method | undefined)?.(...args));
}
