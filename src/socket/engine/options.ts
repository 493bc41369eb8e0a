import { checkTimeout } from '../../errors/arguments.js';
import { checkCount, checkRetry, toRetryPolicy } from '../../retry/backoff.js';
import type { RetryOptions, RetryPolicy } from '../retry.js';

/** The options that sockets and hubs have in common. */
interface EngineOptions {
  connectTimeout?: number | undefined;
  retry?: RetryOptions | undefined;
  queueLimit?: number | undefined;
  closeWhenIdle?: number | undefined;
}

export interface EngineSettings {
  readonly connectTimeout: number;
  readonly retry: RetryPolicy;
  readonly queueLimit: number;
  readonly closeWhenIdle: number;
}

export const ENGINE_CHECKS = {
  connectTimeout: checkTimeout,
  retry: checkRetry,
  queueLimit: checkCount,
  closeWhenIdle: checkTimeout,
};

export function toEngineSettings(options: EngineOptions): EngineSettings {
  const { connectTimeout = 10_000, retry, queueLimit = 1000, closeWhenIdle = Infinity } = options;
  return { connectTimeout, retry: toRetryPolicy(retry), queueLimit, closeWhenIdle };
}
