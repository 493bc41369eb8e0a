import { checkFunction, checkNumber, checkOptions, refuse, type Check } from '../errors/arguments.js';
import { report } from '../errors/report.js';

/** A `retry` option with its defaults filled in. `Failure` is what its `when` receives. */
export interface RetryPolicy<Failure> {
  readonly minDelay: number;
  readonly maxDelay: number;
  readonly maxAttempts: number;
  readonly when: (failure: Failure) => boolean;
}

export const checkCount: Check = /* @__PURE__ */ checkNumber(
  'an integer from 0, or Infinity',
  (value) => value >= 0 && Math.floor(value) === value,
);

/** A timer that is set for longer than this fires at once. */
export const MAX_DELAY = 2_147_483_647;

const checkDelay = /* @__PURE__ */ checkNumber('from 0 to 2147483647 ms', (value) => value >= 0 && value <= MAX_DELAY);

export const checkRetry: Check = (value, name) =>
  checkOptions(
    value,
    { minDelay: checkDelay, maxDelay: checkDelay, maxAttempts: checkCount, when: checkFunction },
    name,
  );

export function toRetryPolicy<Failure>(
  retry: { [Name in keyof RetryPolicy<Failure>]?: RetryPolicy<Failure>[Name] | undefined } = {},
): RetryPolicy<Failure> {
  const { minDelay = Math.min(500, retry.maxDelay ?? 500), maxDelay = Math.max(30_000, minDelay) } = retry;
  if (maxDelay < minDelay) refuse('options.retry.maxDelay', 'at least minDelay', maxDelay, RangeError);
  return { minDelay, maxDelay, maxAttempts: retry.maxAttempts ?? Infinity, when: retry.when ?? (() => true) };
}

/** Asks `when` whether to retry after `failure`. If `when` throws, that is reported, and the answer is yes. */
export function allowsRetry<Failure>({ when }: RetryPolicy<Failure>, failure: Failure): boolean {
  try {
    return when(failure);
  } catch (thrown) {
    report(thrown);
    return true;
  }
}

/**
 * Returns a random delay in ms for retry number `retries + 1`. The range doubles with each retry.
 * At `maxDelay` it is still a range, so that clients which failed together don't retry together.
 */
export function backoff(retries: number, { minDelay, maxDelay }: { minDelay: number; maxDelay: number }): number {
  const longest = Math.min(maxDelay, Math.max(minDelay, 1) * 2 ** (retries + 1));
  const shortest = Math.max(minDelay, longest / 2);
  return Math.round(shortest + Math.random() * (longest - shortest));
}
