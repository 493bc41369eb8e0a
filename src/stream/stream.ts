import { from, type Observable, type ObservableInput, type ObservedValueOf } from 'rxjs';
import { refuse } from '../errors/arguments.js';
import { EventStream, toStream } from './event-stream.js';
import { fromNative, type NativeObservable } from './native-observable.js';
import { fromPulled } from './pulled.js';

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
  try {
    return fromNative<T>(input) ?? fromPulled<T>(input) ?? from(input as ObservableInput<T>);
  } catch {
    return refuse('input', 'an Observable, a promise or an iterable', input);
  }
}
