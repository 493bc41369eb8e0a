/**
 * Helpers for any test runner.
 * @module belfry/testing
 */
import type { Observable } from 'rxjs';
import { checkFunction, checkObservable } from '../errors/arguments.js';
import { DISPOSE } from '../lifetime/disposable.js';
import { callSite } from '../probe/probe.js';
import { trackSubscriptions, type Tracker } from './tracker/tracker.js';

/**
 * Fails each test that leaves a subscription live, and names the line that made it.
 * Tests that run concurrently in one process can't be told apart.
 *
 * @param hooks The test runner's own `beforeEach` and `afterEach`.
 */
export function failOnLeaks(hooks: {
  beforeEach: (hook: () => void) => unknown;
  afterEach: (hook: () => void) => unknown;
}): void {
  for (const name of ['beforeEach', 'afterEach'] as const) checkFunction(hooks?.[name], name);
  let tracker: Tracker | undefined;
  hooks.beforeEach(() => {
    // A runner may skip `afterEach` when another hook has failed.
    tracker?.dispose();
    tracker = trackSubscriptions();
  });
  hooks.afterEach(() => {
    const finished = tracker;
    tracker = undefined;
    finished?.dispose();
    finished?.assertNone();
  });
}

/** What a source has notified so far. */
export interface Recording<T> {
  readonly values: T[];
  readonly error: unknown;
  readonly completed: boolean;
  readonly dispose: () => void;
  [DISPOSE](): void;
}

/** Subscribes to `source`, and keeps all that it notifies. */
export function record<T>(source: Observable<T>): Recording<T> {
  checkObservable(source, 'source');
  const outcome = { values: [] as T[], error: undefined as unknown, completed: false };
  const subscription = callSite()(() =>
    source.subscribe({
      next: (value) => outcome.values.push(value),
      error: (error: unknown) => (outcome.error = error),
      complete: () => (outcome.completed = true),
    }),
  );
  const dispose = (): void => subscription.unsubscribe();
  return Object.assign(outcome, { dispose, [DISPOSE]: dispose });
}
