import { report } from '../../errors/report.js';
import { onAbort } from '../../lifetime/abort.js';
import { backoff } from '../../retry/backoff.js';
import { after } from '../../zone/zone.js';

// The `retry` option is for `send`, and may allow delays that would make this a busy loop.
const DELAYS = { minDelay: 500, maxDelay: 30_000 };

/** Handles the storage errors that no caller awaits: it reports the first, and calls `repair` until that resolves. */
export class Recovery {
  readonly #lifetime: AbortSignal;
  readonly #repair: () => Promise<void>;
  /** How many repairs have been started since storage last worked. */
  #repairs = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(lifetime: AbortSignal, repair: () => Promise<void>) {
    this.#lifetime = lifetime;
    this.#repair = repair;
    onAbort(lifetime, () => this.#cancelTimer?.());
  }

  fail(error: unknown): void {
    if (this.#cancelTimer || this.#lifetime.aborted) return;
    if (!this.#repairs) report(error);
    this.#cancelTimer = after(backoff(this.#repairs++, DELAYS), () => {
      this.#cancelTimer = undefined;
      this.#repair().then(
        () => (this.#repairs = 0),
        (error: unknown) => this.fail(error),
      );
    });
  }
}
