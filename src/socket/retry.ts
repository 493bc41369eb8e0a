import { MAX_DELAY, type RetryPolicy as Policy } from '../retry/backoff.js';
import { SocketError, type ErrorHandler } from './socket-error.js';

/** How a connection or an attempt ended. If no close frame arrived, `code` is 1006. */
export interface CloseInfo {
  readonly code: number;
  readonly reason: string;
  readonly wasClean: boolean;
  /** The HTTP status with which the server refused, if the runtime reveals it. */
  readonly status?: number | undefined;
  /** Why an attempt failed, or why the connection was dropped. */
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

/** The end of a connection or of an attempt, after which another attempt may succeed. */
export class Disconnection extends Error {
  readonly info: CloseInfo;
  /** How long the server has asked the client to wait, in ms. */
  requestedDelay = 0;

  constructor(error?: SocketError, { code = 1006, reason = '', wasClean = false, status }: Partial<CloseInfo> = {}) {
    super();
    this.info = { code, reason, wasClean, status, error };
  }
}

/** Returns the error to give up with, or nothing if retry number `retries + 1` should be made. */
export function giveUp(
  retries: number,
  policy: RetryPolicy,
  info: CloseInfo,
  onError: ErrorHandler,
): SocketError | undefined {
  let why = retries >= policy.maxAttempts && `retry.maxAttempts is ${policy.maxAttempts}`;
  try {
    if (!policy.when(info))
      why = info.error?.code === 'remote' ? info.error.message : `retry.when refused close code ${info.code}`;
  } catch (cause) {
    onError(new SocketError('retry-when', 'retry.when threw, so the socket retries', cause));
  }
  return why ? new SocketError('gave-up', `Gave up reconnecting: ${why}`) : undefined;
}

/** Converts a `Retry-After` header, which is a number of seconds or a date, to a delay in ms. */
export function parseRetryAfter(header: string | null | undefined): number {
  const seconds = Number(header);
  const ms = Number.isNaN(seconds) ? Date.parse(header!) - Date.now() : seconds * 1000;
  return ms > 0 ? Math.min(ms, MAX_DELAY) : 0;
}
