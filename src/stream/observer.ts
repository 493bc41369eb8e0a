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
}

type Method = (...args: unknown[]) => unknown;

const METHODS = ['next', 'error', 'complete'] as const;

// An object with other members alone, such as .NET's `onNext`, would never be called.
function isObserver(value: unknown): value is Partial<Record<(typeof METHODS)[number], Method>> {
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
  if (typeof errorOrOptions === 'function') {
    request.error = errorOrOptions as Callback<unknown>;
  } else if (errorOrOptions != null) {
    checkOptions(errorOrOptions, optionChecks);
    request.signal = (errorOrOptions as SubscribeRequest<T>).signal;
  }

  if (complete != null) {
    checkFunction(complete, 'complete');
    request.complete = complete as () => void;
  }

  if (typeof observer === 'function') {
    request.next = observer as Callback<T>;
  } else if (isObserver(observer)) {
    request.error ??= report;
    for (const method of METHODS) {
      if (observer[method] != null) checkFunction(observer[method], `observer.${method}`);
      const otherwise = request[method] as Method | undefined;
      // Looked up on each call, as in RxJS: an observer may replace its own methods.
      request[method] = (...args: unknown[]) => (observer[method] ? observer[method](...args) : otherwise?.(...args));
    }
  } else if (observer != null) {
    refuse('handler', 'a function, or an observer with next, error or complete', observer);
  }
  return request;
}
