import { after } from '../../retry/zone.js';

const PINGS = 3;

/**
 * Notices a leader that leaves pings unanswered for `timeout` ms.
 *
 * It counts its own timers, not the time on the clock. So a tab that was busy or asleep itself reads the replies that
 * arrived meanwhile before it reaches the limit.
 */
export class Watchdog {
  readonly #timeout: number;
  readonly #ping: () => void;
  readonly #onSilence: (silence: AbortSignal, count: number) => void;
  #cancel: (() => void) | undefined;
  #silence: AbortController | undefined;

  /** @param onSilence Receives a signal that aborts when the silence ends, and how many timeouts it has lasted. */
  constructor(timeout: number, ping: () => void, onSilence: (silence: AbortSignal, count: number) => void) {
    this.#timeout = timeout;
    this.#ping = ping;
    this.#onSilence = onSilence;
  }

  /** Starts over, as after a sign of life. */
  reset(): void {
    this.stop();
    // The delay is random, so that the reply to one tab's ping saves the other tabs theirs.
    this.#cancel = after((this.#timeout * (1 + Math.random())) / 10, () => this.#tick(0));
  }

  stop(): void {
    this.#cancel?.();
    this.#silence?.abort();
    this.#silence = undefined;
  }

  #tick(unanswered: number): void {
    this.#cancel = after(this.#timeout / PINGS, () => this.#tick(unanswered + 1));
    this.#ping();
    if (unanswered && unanswered % PINGS === 0) {
      this.#onSilence((this.#silence ??= new AbortController()).signal, unanswered / PINGS);
    }
  }
}

/**
 * Calls `callback` in a task that a frozen page doesn't run, unlike the handler of a `BroadcastChannel`.
 * That is a timer, except in a hidden page, whose timers may be throttled while its message ports are not.
 */
export function whenRunning(callback: () => void): void {
  if (globalThis.document?.visibilityState !== 'hidden') return void after(0, callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}
