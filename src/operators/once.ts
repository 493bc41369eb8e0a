import { filter, pipe, take, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';

/**
 * Emits the first value that matches `predicate`, then completes. It emits only once even if its handler raises the
 * event again. Unlike RxJS's `first`, it doesn't fail if the source completes without a match.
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
export function once<T>(predicate?: (value: T) => unknown): MonoTypeOperatorFunction<T> {
  if (predicate === undefined) return take(1);
  checkFunction(predicate, 'predicate');
  return pipe(
    filter((value) => !!predicate(value)),
    take(1),
  );
}
