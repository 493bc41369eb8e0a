import type { Observer, Subscriber } from 'rxjs';
import { checkFunction, checkOptions, isObject, refuse, type Check } from '../errors/arguments.js';

export type Callback<T> = (value: T) => unknown;

/** The arguments of `subscribe`, whichever of its forms was used. */
export interface SubscribeRequest<T> {
  next?: Callback<T> | undefined;
  error?: Callback<unknown> | undefined;
  complete?: (() => unknown) | undefined;
  signal?: AbortSignal | undefined;
  key?: unknown;
}

const METHODS = ['next', 'error', 'complete'] as const;

// An object with other members alone, such as .NET's `onNext`, would never be called.
function isObserver(value: unknown): boolean {
  return (
    isObject(value) &&
    (METHODS.some((method) => method in value) || (!Object.keys(value).length && value.constructor === Object))
  );
}

/** True for what an RxJS operator subscribes with, by the test that RxJS applies itself. */
export function isSubscriber<T>(observer: unknown): observer is Subscriber<T> {
  const { add, remove, unsubscribe, next } = (observer ?? {}) as Partial<Subscriber<T>>;
  return !!(add && remove && unsubscribe && next);
}

export function readSubscribeArguments<T>(
  observer: unknown,
  errorOrOptions: unknown,
  complete: unknown,
  optionChecks: Record<string, Check>,
): SubscribeRequest<T> {
  const request: SubscribeRequest<T> = {};
  if (typeof observer === 'function') {
    request.next = observer as Callback<T>;
  } else if (isObserver(observer)) {
    for (const method of METHODS) {
      const callback = (observer as Partial<Observer<unknown>>)[method];
      if (callback == null) continue;
      checkFunction(callback, `observer.${method}`);
      request[method] = callback.bind(observer) as () => void;
    }
  } else if (observer != null) {
    refuse('handler', 'a function, or an observer with next, error or complete', observer);
  }

  if (typeof errorOrOptions === 'function') {
    request.error ??= errorOrOptions as Callback<unknown>;
  } else if (errorOrOptions != null) {
    checkOptions(errorOrOptions, optionChecks);
    ({ signal: request.signal, key: request.key } = errorOrOptions as SubscribeRequest<T>);
  }

  if (complete != null) {
    checkFunction(complete, 'complete');
    request.complete ??= complete as () => void;
  }
  return request;
}
