import type { MonoTypeOperatorFunction, Observable, OperatorFunction, Subscriber } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';
import { linkPipe, Sink } from '../stream/sink.js';

/**
 * Emits the first value that matches `predicate`, then completes. Nothing that the source does while the handler runs
 * changes that, whether it emits again or fails. Unlike RxJS's `first`, it doesn't fail if the source completes
 * without a match.
 *
 * @example
 * ```ts
 * import { once } from 'belfry';
 * import { of } from 'rxjs';
 *
 * of(1, 2, 3).pipe(once((n) => n > 1)).subscribe(console.log); // → 2
 * ```
 */
export function once<T, S extends T>(predicate: (value: T) => value is S): OperatorFunction<T, S>;
export function once<T>(predicate?: (value: T) => unknown): MonoTypeOperatorFunction<T>;
export function once<T>(predicate: (value: T) => unknown = () => true): MonoTypeOperatorFunction<T> {
  checkFunction(predicate, 'predicate');
  // `lift` records the source, as for RxJS's own operators. The framework helpers recognise a rebuilt pipe by it.
  return (source) => source.lift<T>({ call: (subscriber) => connect(source, subscriber, predicate) });
}

function connect<T>(source: Observable<T>, subscriber: Subscriber<T>, predicate: (value: T) => unknown): void {
  let hasMatched = false;
  const fail = (error: unknown): unknown => hasMatched || subscriber.error(error);
  const values = new Sink<T>({
    next: (value) => {
      try {
        // The predicate may itself raise the event, so `hasMatched` is checked again after it.
        if (hasMatched || !predicate(value) || hasMatched) return;
      } catch (error) {
        return fail(error);
      }
      hasMatched = true;
      subscriber.next(value);
      subscriber.complete();
    },
    error: fail,
    complete: () => hasMatched || subscriber.complete(),
  });
  linkPipe(values, subscriber);
  subscriber.add(values);
  try {
    source.subscribe(values);
  } catch (error) {
    fail(error);
  }
}
