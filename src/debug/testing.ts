import type { Observable } from 'rxjs';
import { checkBoolean, checkFunction, checkOptions } from '../errors/arguments.js';
import { DISPOSE } from '../lifetime/dispose-symbol.js';
import { callSite } from '../probe/probe.js';
import { toRxjs, type NativeObservable } from '../stream/native-observable.js';
import { dependsOnSites, TRACKING_CHECKS, type TrackingOptions } from './tracker/options.js';
import { Tracker } from './tracker/tracker.js';

/**
 * Fails each test that leaves a subscription active, and names the line that made it. It can't tell apart tests that run
 * concurrently in one process.
 *
 * @param hooks The test runner's own `beforeEach` and `afterEach`.
 * @param options What else to track, such as listeners and timers with `native: true`, and what to `ignore`.
 */
export function failOnLeaks(
  hooks: {
    beforeEach: (hook: () => void) => unknown;
    afterEach: (hook: () => void) => unknown;
    /** The same as `options.rxjs`. */
    rxjs?: boolean | undefined;
  },
  options: TrackingOptions = {},
): void {
  for (const name of ['beforeEach', 'afterEach'] as const) checkFunction(hooks?.[name], name);
  checkOptions(options, TRACKING_CHECKS);
  const { rxjs = hooks.rxjs ?? false } = options;
  checkBoolean(rxjs, 'rxjs');
  let tracker: Tracker | undefined;
  hooks.beforeEach(() => {
    // A runner may skip `afterEach` when another hook has failed.
    tracker?.dispose();
    // Source maps are loaded only when needed, so a test without leaks makes no request.
    tracker = new Tracker({ ...options, rxjs }, false);
  });
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- only for a caller that waits for it
  hooks.afterEach(function () {
    const finished = tracker;
    tracker = undefined;
    // A test runner awaits a returned promise, but user code that calls this hook might ignore it and miss the failure.
    // A runner is recognised by the context argument that it passes, or by its global hook. This reads `arguments`
    // because a runner would take a declared parameter for a `done` callback.
    const byRunner = arguments.length > 0 || hooks.afterEach === (globalThis as { afterEach?: unknown }).afterEach;
    return finished?.disposeAndAssert(byRunner || dependsOnSites({ ...options, rxjs }));
  });
}

/** The values that a source has emitted so far, and whether it has failed or completed. */
export interface Recording<T> {
  readonly values: T[];
  readonly error: unknown;
  readonly completed: boolean;
  readonly dispose: () => void;
  [DISPOSE](): void;
}

/** Subscribes to `source`, and records its values, its error and its completion. */
export function record<T>(source: Observable<T> | NativeObservable<T>): Recording<T> {
  const observable = toRxjs(source, 'source');
  const outcome = { values: [] as T[], error: undefined as unknown, completed: false };
  const subscription = callSite()(() =>
    observable.subscribe({
      next: (value) => outcome.values.push(value),
      error: (error: unknown) => (outcome.error = error),
      complete: () => (outcome.completed = true),
    }),
  );
  const dispose = (): void => subscription.unsubscribe();
  return Object.assign(outcome, { dispose, [DISPOSE]: dispose });
}
