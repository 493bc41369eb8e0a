import { allowsRetry, backoff, type RetryPolicy } from '../retry/backoff.js';
import { startTimer } from './timers.js';

/** After `BURST` loads in quick succession, `loadSoon` starts one load in each `INTERVAL` ms. */
const BURST = 4;
const INTERVAL = 1000;

export interface LoaderHost<T> {
  load(context: { signal: AbortSignal }): Promise<T>;
  loaded(result: T): void;
  failed(error: unknown): void;
}

/** Decides when a live value loads. It runs one load at a time, and the host never hears of one that was aborted. */
export class Loader<T> {
  state: 'idle' | 'waiting' | 'loading' = 'idle';
  /** The number of loads since one was last asked for, or since the host last reset this. The back-off grows with it. */
  attempts = 0;
  /** The earliest time at which `loadSoon` may load. */
  #allowedAt = -Infinity;
  #controller: AbortController | undefined;
  readonly #host: LoaderHost<T>;
  readonly #policy: RetryPolicy<unknown>;
  readonly #interval: number;

  constructor(host: LoaderHost<T>, policy: RetryPolicy<unknown>) {
    this.#host = host;
    this.#policy = policy;
    this.#interval = Math.min(INTERVAL, policy.maxDelay);
  }

  /** Loads after `ms`, in place of any load that is waiting or running. With `Infinity`, it only cancels that load. */
  loadIn(ms: number, attempts = 0): void {
    const previous = this.#controller;
    const { signal } = (this.#controller = new AbortController());
    this.state = 'waiting';
    this.attempts = attempts;
    // A listener of the previous signal may ask for yet another load, which aborts this one.
    previous?.abort();
    if (signal.aborted) return;
    const load = (): void => void this.#load(signal);
    if (ms <= 0) load();
    else if (ms < Infinity) signal.addEventListener('abort', startTimer(ms, load));
  }

  /** Loads at once, unless there have been many loads just now. */
  loadSoon(): void {
    this.loadIn(Math.min(this.#allowedAt - Date.now(), this.#interval));
  }

  /** Loads after a back-off, unless a load is waiting already. */
  retry(): void {
    if (this.state !== 'waiting') this.loadIn(backoff(this.attempts && this.attempts - 1, this.#policy), this.attempts);
  }

  async #load(signal: AbortSignal): Promise<void> {
    const now = Date.now();
    // Each load moves this time on by one interval. It starts far enough back for a burst, and never runs further ahead.
    this.#allowedAt = Math.min(Math.max(this.#allowedAt, now - (BURST - 1) * this.#interval), now) + this.#interval;
    this.state = 'loading';
    this.attempts++;
    const finish = await this.#host.load({ signal }).then(
      (result) => () => this.#host.loaded(result),
      (error: unknown) => () => this.#fail(error),
    );
    if (signal.aborted) return;
    this.state = 'idle';
    this.#controller = undefined;
    finish();
  }

  #fail(error: unknown): void {
    const mayRetry = allowsRetry(this.#policy, error);
    // The app's `when` may have stopped the live value, or started another load.
    if (this.state !== 'idle') return;
    if (mayRetry && this.attempts < this.#policy.maxAttempts) this.retry();
    this.#host.failed(error);
  }
}
