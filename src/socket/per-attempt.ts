import { hasMethods } from '../errors/arguments.js';

/**
 * A value, or a function that returns it. The function is called for every attempt, so it can fetch a fresh token.
 * @inline
 */
export type PerAttempt<T> = T | (() => T | PromiseLike<T>);

/**
 * Gets the value of an option for one attempt, and passes it through `convert` to `next`: at once, unless it is a promise.
 * What the option or `convert` fails with goes to `fail`. Neither is called once `attempt` has closed.
 */
export function resolve<T>(
  attempt: { readonly closed: boolean },
  given: unknown,
  convert: (value: unknown) => T,
  next: (value: T) => void,
  fail: (cause: unknown) => void,
): void {
  const reject = (cause: unknown): unknown => attempt.closed || fail(cause);
  let converted: T;
  try {
    const value = typeof given === 'function' ? (given as () => unknown)() : given;
    if (hasMethods(value, 'then'))
      return void (value as PromiseLike<unknown>).then(
        (result) => resolve(attempt, () => result, convert, next, fail),
        reject,
      );
    converted = convert(value);
  } catch (cause) {
    return void reject(cause);
  }
  if (!attempt.closed) next(converted);
}
