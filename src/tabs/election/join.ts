import { checkNumber, type Check } from '../../errors/arguments.js';
import { MAX_DELAY } from '../../retry/backoff.js';
import { outsideZone } from '../../zone/zone.js';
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
 * Enters `member` in the election called `name`, until `lifetime` aborts.
 * A suspended page leaves the election, because it would otherwise be granted the lock and block the other tabs.
 */
export function join<Request extends Message, Update extends Message>(
  name: string,
  takeOverAfter: number,
  member: Member<Request, Update>,
  lifetime: AbortSignal,
): void {
  // Node 24 has Web Locks, but no location. The requests that one server handles must not share a source.
  if (!globalThis.location || !globalThis.navigator?.locks) return leadAlone(member, lifetime);

  function enter(awake: AbortSignal): void {
    const membership = new AbortController();
    const { signal } = membership;
    awake.addEventListener('abort', () => membership.abort(), { signal });
    // Chromium drops the messages for a page that is paused in a debugger. Joining anew repairs that as it does a freeze.
    const rejoin = (): void => {
      membership.abort();
      if (!awake.aborted) enter(awake);
    };
    outsideZone(() => new Election(name, takeOverAfter, member, signal, rejoin).run()).catch(() => {
      // Browsers refuse locks in a sandboxed frame, and where the user has blocked storage.
      if (!signal.aborted) leadAlone(member, signal);
    });
  }
  whileAwake(lifetime, enter);
}
