import { config } from 'rxjs';

/**
 * Reports an error that has no caller to be thrown to. As in RxJS, it goes to `config.onUnhandledError`, or else is
 * thrown from a timer.
 */
export function report(error: unknown): void {
  setTimeout(() => {
    if (!config.onUnhandledError) throw error;
    config.onUnhandledError(error);
  });
}

/** Passes `error` to `onError`, or reports it if there is no such callback. Never throws. */
export function reportTo<E, A extends unknown[]>(
  onError: ((error: E, ...context: A) => unknown) | undefined,
  error: E,
  ...context: A
): void {
  if (onError) guarded(() => onError(error, ...context));
  else report(error);
}

/** Calls a user's callback, and reports what it throws. */
export function guarded(callback: () => unknown): void {
  try {
    callback();
  } catch (error) {
    report(error);
  }
}
