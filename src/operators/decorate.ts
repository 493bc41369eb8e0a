import { Observable, type OperatorFunction } from 'rxjs';
import { checkFunction, hasMethods } from '../errors/arguments.js';
import { linkPipe, Sink } from '../stream/sink.js';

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
      const fail = (error: unknown): void => subscriber.error(error);
      // This counts the source, and each call of the decorator that hasn't finished.
      let unfinished = 1;
      const finishOne = (): unknown => --unfinished || subscriber.complete();
      const values = new Sink<T>({
        next: (value) => {
          unfinished++;
          try {
            const result = decorator(value, next);
            if (hasMethods(result, 'then')) Promise.resolve(result).then(finishOne, fail);
            else finishOne();
          } catch (error) {
            fail(error);
          }
        },
        error: fail,
        complete: finishOne,
      });
      linkPipe(values, subscriber);
      subscriber.add(values);
      source.subscribe(values);
    });
}
