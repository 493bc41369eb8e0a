import { from, ignoreElements, mergeMap, EMPTY, Observable, type OperatorFunction } from 'rxjs';
import { checkFunction, hasMethods } from '../errors/arguments.js';

/**
 * Wraps the delivery of each value to the rest of the pipe. `decorator` may act before and after it calls `next`, skip
 * that call, or pass another value. If it returns a promise, the stream's completion waits for it. If it throws, the
 * stream fails; use `isolate` to prevent that.
 *
 * @example
 * ```ts
 * import { decorate } from 'belfry';
 * import { of } from 'rxjs';
 *
 * of('save')
 *   .pipe(
 *     decorate((value, next) => {
 *       console.log('before'); // → before
 *       next(value);
 *     }),
 *   )
 *   .subscribe(console.log); // → save
 * ```
 */
export function decorate<T, R = T>(decorator: (value: T, next: (value: R) => void) => unknown): OperatorFunction<T, R> {
  checkFunction(decorator, 'decorator');
  return (source) =>
    new Observable((subscriber) => {
      const next = (value: R): void => subscriber.next(value);
      source
        .pipe(
          mergeMap((value) => {
            const result = decorator(value, next);
            return hasMethods(result, 'then') ? from(result as PromiseLike<unknown>).pipe(ignoreElements()) : EMPTY;
          }),
        )
        .subscribe(subscriber);
    });
}
