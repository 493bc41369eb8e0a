import { after } from '../../zone/zone.js';

/** How often a client's state is checked while it starts or stops, in ms. */
export const POLL_INTERVAL = 20;

/** How often a client's state is checked during a wait that may be long, in ms. */
export const RECHECK_INTERVAL = 250;

/**
 * Calls `action` as soon as `condition` holds, which may be at once. Returns a function that cancels the wait.
 * It polls, because the official clients don't announce every change of their state.
 */
export function when(condition: () => boolean, action: () => void, interval = POLL_INTERVAL): () => void {
  let cancelTimer: (() => void) | undefined;
  const check = (): void => {
    if (condition()) action();
    else cancelTimer = after(interval, check);
  };
  check();
  return () => cancelTimer?.();
}
