import { defer, from, of, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';

/**
 * A value, or a function that is asked for it on every attempt, and so can fetch a fresh token.
 * @inline
 */
export type PerAttempt<T> = T | (() => T | PromiseLike<T>);

/** The value: at once, unless it is a promise. */
export function resolve<T>(given: PerAttempt<T>): Observable<T> {
  return defer(() => {
    const result = typeof given === 'function' ? (given as () => unknown)() : given;
    return hasMethods(result, 'then') ? from(result as PromiseLike<T>) : of(result as T);
  });
}
