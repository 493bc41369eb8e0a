import { config } from 'rxjs';

/** Reports an error that has no caller to go to, as RxJS does: later, and outside the current call stack. */
export function report(error: unknown): void {
  setTimeout(() => {
    if (!config.onUnhandledError) throw error;
    config.onUnhandledError(error);
  });
}

/** Reports to `onError` if there is one. Never throws. */
export function reportTo<E, A extends unknown[]>(
  onError: ((error: E, ...context: A) => unknown) | undefined,
  error: E,
  ...context: A
): void {
  if (onError) guarded(() => onError(error, ...context));
  else report(error);
}

/** Runs a user's callback, and reports what it throws. */
export function guarded(callback: () => unknown): void {
  try {
    callback();
  } catch (error) {
    report(error);
  }
}
