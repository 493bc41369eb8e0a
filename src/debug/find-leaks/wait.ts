import { untracked, unwrap } from '../native/patches.js';
import type { PendingTimer } from '../tracker/records.js';

const STEP = 10;

// This is read on import, because a test may install fake timers later.
const setTimeoutAtImport = /* @__PURE__ */ unwrap(globalThis.setTimeout);

/**
 * Lets the event loop turn once. It then waits for as long as some of `timers()` could fire within `limit` milliseconds,
 * but for no longer than that. It doesn't wait for fake timers, which only the test advances.
 */
export async function waitForTimers(timers: () => PendingTimer[], limit: number): Promise<void> {
  const setRealTimeout = [setTimeoutAtImport, setTimeout].find((candidate) => !isFake(candidate));
  if (!setRealTimeout) return;
  const sleep = (ms: number): Promise<void> => new Promise((resolve) => untracked(() => setRealTimeout(resolve, ms)));
  await sleep(0);
  if (isFake(setTimeout)) return;
  for (let waited = 0; waited < limit && timers().some(({ delay }) => delay < limit); waited += STEP) await sleep(STEP);
}

/** Recognises the fake timers of Vitest, Jest and Sinon, as Testing Library does. */
function isFake(setTimeout: object): boolean {
  return 'clock' in setTimeout || '_isMockFunction' in setTimeout;
}
