import { merge, timer, type Observable } from 'rxjs';
import type { RetryPolicy as Policy } from '../retry/backoff.js';
import { wakings } from '../retry/wake.js';
import { SocketError, type Fault } from './socket-error.js';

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

export type RetryPolicy = Policy<CloseInfo>;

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

/** Emits after `ms`, or as soon as an attempt has a better chance. */
export function pause(ms: number): Observable<unknown> {
  return merge(timer(ms), wakings());
}
