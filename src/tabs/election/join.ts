import { checkNumber, type Check } from '../../errors/arguments.js';
import { MAX_DELAY } from '../../retry/backoff.js';
import { outsideZone } from '../../retry/zone.js';
import { whileAwake } from '../page.js';
import { leadAlone } from './alone.js';
import { Election } from './election.js';
import type { Member, Message } from './member.js';

export const DEFAULT_TAKE_OVER_AFTER = 5000;

export const checkTakeOverAfter: Check = /* @__PURE__ */ checkNumber(
  'from 1 to 2147483647 ms, or Infinity',
  (value) => value === Infinity || (value >= 1 && value <= MAX_DELAY),
);

/**
 * Enters `member` in the election called `name`, until `signal` aborts.
 * A suspended page leaves the election, because it would otherwise be granted the lock and block the other tabs.
 */
export function join<Request extends Message, Update extends Message>(
  name: string,
  takeOverAfter: number,
  member: Member<Request, Update>,
  signal: AbortSignal,
): void {
  // Node 24 has Web Locks, but no location. The requests that one server handles must not share a source.
  if (!globalThis.location || !globalThis.navigator?.locks) return leadAlone(member, signal);
  whileAwake(signal, (awake) => {
    outsideZone(() => new Election(name, takeOverAfter, member, awake).run()).catch(() => {
      // Browsers refuse locks in a sandboxed frame, and where the user has blocked storage.
      if (!awake.aborted) leadAlone(member, awake);
    });
  });
}
