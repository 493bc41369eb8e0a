import { after } from '../../zone/zone.js';

/** How many pings are sent in one timeout. */
const PINGS = 3;
/** The longest time from a sign of life to the next ping, in ms. */
const MAX_INTERVAL = 1000;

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
  /** Set from the first unanswered ping on. */
  #silence: AbortController | undefined;

  /** @param onSilence Receives a signal that aborts when the silence ends, and how many timeouts it has lasted. */
  constructor(timeout: number, ping: () => void, onSilence: (silence: AbortSignal, count: number) => void) {
    this.#timeout = timeout;
    this.#ping = ping;
    this.#onSilence = onSilence;
  }

  restart(): void {
    this.stop();
    this.#cancel = after(Math.min(this.#timeout / 5, MAX_INTERVAL), () => this.#tick(0));
  }

  /** It never postpones the next ping, since pings also show the leader that it has missed a request. */
  noteSignOfLife(): void {
    if (this.#silence) this.restart();
  }

  stop(): void {
    this.#cancel?.();
    this.#silence?.abort();
    this.#silence = undefined;
  }

  #tick(unanswered: number): void {
    this.#cancel = after(this.#timeout / PINGS, () => this.#tick(unanswered + 1));
    this.#silence ??= new AbortController();
    this.#ping();
    if (unanswered && unanswered % PINGS === 0) this.#onSilence(this.#silence.signal, unanswered / PINGS);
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
