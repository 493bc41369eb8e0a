import { trackSubscriptions } from 'belfry/debug';
import { findLeaks } from 'belfry/testing';

const COUNT = 10_000;
const lasting = () => globalThis.window ?? new EventTarget();
const fresh = () => globalThis.document?.createElement('div') ?? new EventTarget();

function addAndRemove(target, options) {
  const listener = () => {};
  target.addEventListener('resize', listener, options);
  target.removeEventListener('resize', listener);
}

/** Each returns the operation to repeat. */
export const operations = {
  'add and remove a listener':
    (target = lasting()) =>
    () =>
      addAndRemove(target),
  'add and remove a once listener':
    (target = lasting()) =>
    () =>
      addAndRemove(target, { once: true }),
  'add a listener to a new target': () => () => fresh().addEventListener('click', () => {}),
  'set and clear a timeout': () => () => clearTimeout(setTimeout(() => {}, 1000)),
};

function microsecondsEach(operation) {
  let best = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    for (let n = 0; n < COUNT; n++) operation();
    best = Math.min(best, performance.now() - start);
  }
  return (best * 1000) / COUNT;
}

export async function timeTracking(row) {
  const operation = operations[row]();
  const off = microsecondsEach(operation);
  const tracker = trackSubscriptions({ native: true });
  const native = microsecondsEach(operation);
  tracker.dispose();
  let finding;
  await findLeaks(() => (finding ??= microsecondsEach(operation)), { repeat: 1 });
  return { off, native, finding };
}

/** The heap's growth in kB over 100,000 tracked operations, after as many to warm up. */
export async function weighTracking(row) {
  const operation = operations[row]();
  const tracker = trackSubscriptions({ native: true });
  async function heapAfterRound() {
    for (let n = 0; n < 100_000; n++) operation();
    // A `WeakRef` holds until its job ends, and finalizers run in tasks of their own.
    for (let round = 0; round < 4; round++) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      globalThis.gc();
    }
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfterRound();
  const growth = (await heapAfterRound()) - before;
  tracker.dispose();
  return growth / 1000;
}
