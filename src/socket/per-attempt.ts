import { defer, from, of, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';

/**
 * A value, or a function that returns it. The function is called for every attempt, so it can fetch a fresh token.
 * @inline
 */
export type PerAttempt<T> = T | (() => T | PromiseLike<T>);

/** Emits the value for one attempt. It does so synchronously, unless the value is a promise. */
export function resolve<T>(given: PerAttempt<T>): Observable<T> {
  return defer(() => {
    const result = typeof given === 'function' ? (given as () => unknown)() : given;
    return hasMethods(result, 'then') ? from(result as PromiseLike<T>) : of(result as T);
  });
}
