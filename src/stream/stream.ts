import { from, type Observable, type ObservableInput, type ObservedValueOf } from 'rxjs';
import { refuse } from '../errors/arguments.js';
import { EventStream, toStream } from './event-stream.js';
import { fromIterable } from './from-iterable.js';
import { fromNative, type NativeObservable } from './native-observable.js';

/**
 * Converts anything that RxJS's `from` accepts, or the browser's own `Observable`, to an `EventStream`.
 *
 * Disposing the subscription releases the source without waiting for its next value: it calls an iterator's `return`,
 * cancels a `ReadableStream`, or destroys a Node stream. An async generator can end only once it reaches a `yield`.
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
  try {
    return fromNative<T>(input) ?? fromIterable<T>(input) ?? from(input as ObservableInput<T>);
  } catch {
    return refuse('input', 'an Observable, a promise or an iterable', input);
  }
}
