import { Emitter, Scope } from 'belfry';
import { afterEach } from 'vitest';

const owned = new Scope();
afterEach(() => owned.clear());

/** Ends `teardown` after the test. */
export const own = (teardown) => owned.add(teardown);

export const createEmitter = (options?) => own(new Emitter(options));

/** Everything that `source` notifies, in one list. */
export function logOf(source) {
  const log = [];
  own(
    source.subscribe({
      next: (value) => log.push(value),
      error: (error) => log.push({ error }),
      complete: () => log.push('complete'),
    }),
  );
  return log;
}

export const throwing = (error) => () => {
  throw error;
};

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

export const sleep = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

export function deferred() {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
}

/** Several rounds, since a `WeakRef` holds until its job ends and finalizers run in tasks of their own. */
export async function collectGarbage() {
  for (let round = 0; round < 4; round++) {
    await sleep();
    globalThis.gc();
  }
  await sleep();
}

/** The same shuffle on every run. */
export function scatter(items) {
  return items.map((_, index) => items[(index * 7919) % items.length]);
}
