import { from, Observable, type ObservableInput, type ObservedValueOf } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { EventStream, toStream } from './event-stream.js';
import { fromPulled } from './pulled.js';

/** The browser's own `Observable`, as `element.when('click')` gives it. */
export interface NativeObservable<T> {
  subscribe(observer: never, options: { signal: AbortSignal }): void;
  inspect(...args: never): unknown;
  first(): Promise<T>;
}

/**
 * An `EventStream` of anything that RxJS's `from` takes, or of the browser's own `Observable`.
 *
 * Disposal releases a source that is pulled, without waiting for its next value: it returns an iterator, cancels a
 * `ReadableStream`, and destroys a Node stream. An async generator can only end once it has got to a `yield`.
 *
 * @example
 * ```ts
 * import { stream } from 'belfry';
 * import { interval } from 'rxjs';
 *
 * const subscription = stream(interval(1000)).subscribe(console.log);
 * subscription.dispose();
 * ```
 */
export function stream<I extends ObservableInput<unknown>>(input: I): EventStream<ObservedValueOf<I>>;
export function stream<T>(input: ObservableInput<T> | NativeObservable<T>): EventStream<T>;
export function stream<T>(input: ObservableInput<T> | NativeObservable<T>): EventStream<T> {
  if (input instanceof EventStream) return input as EventStream<T>;
  const source = toObservable(input);
  return toStream(source, { owner: source });
}

function toObservable<T>(input: ObservableInput<T> | NativeObservable<T>): Observable<T> {
  if (hasMethods(input, 'subscribe', 'inspect', 'first')) return fromNative(input as NativeObservable<T>);
  try {
    return fromPulled<T>(input) ?? from(input as ObservableInput<T>);
  } catch {
    return refuse('input', 'an Observable, a promise or an iterable', input);
  }
}

function fromNative<T>(native: NativeObservable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    subscriber.add(() => controller.abort());
    const observer = {
      next: (value: T) => subscriber.next(value),
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    };
    native.subscribe(observer as never, { signal: controller.signal });
  });
}
