import { merge, timer, type Observable } from 'rxjs';
import { checkFunction, checkNumber, checkOptions, refuse, type Check } from '../errors/arguments.js';
import { SocketError, type Fault } from './socket-error.js';
import { wakings } from './wake.js';

/** How a connection or an attempt ended. Where no close frame came, `code` is 1006. */
export interface CloseInfo {
  readonly code: number;
  readonly reason: string;
  readonly wasClean: boolean;
  /** The HTTP status with which the server refused, where the runtime tells. */
  readonly status?: number | undefined;
  /** Why an attempt failed, or why the client gave the connection up. */
  readonly error?: SocketError | undefined;
}

export interface RetryOptions {
  /** The shortest wait, in ms. Each wait is random, in a range that doubles with each failure. Default: 500. */
  minDelay?: number | undefined;
  /** The longest wait, in ms. Default: 30,000. */
  maxDelay?: number | undefined;
  /** How many reconnections to try in a row. Default: no limit. */
  maxAttempts?: number | undefined;
  /** Whether to reconnect. Default: always. */
  when?: ((closeEvent: CloseInfo) => boolean) | undefined;
}

export type RetryPolicy = { [K in keyof RetryOptions]-?: Exclude<RetryOptions[K], undefined> };

/** A connection that lasts this long resets the back-off. One that opens and drops at once doesn't. */
export const STABLE_AFTER = 5000;

/** The error with which a connection, or an attempt at one, ends. */
export class Disconnection extends Error {
  readonly info: CloseInfo;

  constructor(error?: SocketError, { code = 1006, reason = '', wasClean = false, status }: Partial<CloseInfo> = {}) {
    super();
    this.info = { code, reason, wasClean, status, error };
  }
}

export const checkCount: Check = /* @__PURE__ */ checkNumber(
  'an integer from 0, or Infinity',
  (value) => value >= 0 && Math.floor(value) === value,
);
const checkDelay = /* @__PURE__ */ checkNumber('from 0 to 2147483647 ms', (value) => value >= 0 && value < 2 ** 31);

export const checkRetry: Check = (value, name) =>
  checkOptions(
    value,
    { minDelay: checkDelay, maxDelay: checkDelay, maxAttempts: checkCount, when: checkFunction },
    name,
  );

export function toRetryPolicy(retry: RetryOptions = {}): RetryPolicy {
  const { minDelay = Math.min(500, retry.maxDelay ?? 500), maxDelay = Math.max(30_000, minDelay) } = retry;
  if (maxDelay < minDelay) refuse('options.retry.maxDelay', 'at least minDelay', maxDelay, RangeError);
  return { minDelay, maxDelay, maxAttempts: retry.maxAttempts ?? Infinity, when: retry.when ?? (() => true) };
}

/** The error to give up with, unless retry number `retries + 1` is to be made. */
export function giveUp(retries: number, policy: RetryPolicy, info: CloseInfo, fault: Fault): SocketError | undefined {
  let why = retries >= policy.maxAttempts && `retry.maxAttempts is ${policy.maxAttempts}`;
  try {
    if (!policy.when(info)) why = `retry.when refused close code ${info.code}`;
  } catch (cause) {
    fault(new SocketError('retry-when', 'retry.when threw, so the socket retries', cause));
  }
  return why ? new SocketError('gave-up', `Gave up reconnecting: ${why}`) : undefined;
}

/** A random wait before retry number `retries + 1`. The range doubles each time, and stays a range at the cap. */
export function backoff(retries: number, { minDelay, maxDelay }: { minDelay: number; maxDelay: number }): number {
  const longest = Math.min(maxDelay, Math.max(minDelay, 1) * 2 ** (retries + 1));
  const shortest = Math.max(minDelay, longest / 2);
  return Math.round(shortest + Math.random() * (longest - shortest));
}

/** Emits after `ms`, or as soon as an attempt has a better chance. */
export function pause(ms: number): Observable<unknown> {
  return merge(timer(ms), wakings());
}
