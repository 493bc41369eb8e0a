import { abandon, chain } from './chain.js';

const MAX_ROUNDS = 10_000;
const MAX_LOAD = 1_000_000;

export interface QueuedEvent {
  readonly label: string;
  readonly size: number;
}

/**
 * Raises that wait for the current one. What one round queues is the next round.
 *
 * Two limits tell a cycle from a burst. Rounds catch a single handler that re-raises. Several double the queue each
 * round and would never get that far, so the work that the queue makes for itself is limited too.
 */
export class RaiseQueue {
  /** Whether a raise is in progress. */
  isOpen = false;
  #waiting: (() => void)[] | undefined;
  #round = 0;
  #load = 0;

  /** Queues `deliver` if a raise is in progress, and returns whether it did. */
  defer(deliver: () => void, event: QueuedEvent): boolean {
    if (!this.isOpen) return false;
    (this.#waiting ??= []).push(deliver);
    this.#load += (this.#round && event.size) || 1;
    if (this.#round >= MAX_ROUNDS || this.#load > MAX_LOAD + 256 * event.size) {
      abandon(`the queue of ${event.label} keeps feeding itself`);
    }
    return true;
  }

  /** Runs `deliver` now. The outermost call then runs what was queued, even if `deliver` throws. */
  run(deliver: () => void): void {
    if (this.isOpen) return deliver();
    this.isOpen = true;
    try {
      deliver();
    } finally {
      this.close();
    }
  }

  /** Runs what was queued, and what that queues. */
  close(): void {
    try {
      for (let round; (round = this.#waiting);) {
        this.#waiting = undefined;
        this.#round++;
        for (const deliver of round) if (!chain.cycle) deliver();
      }
    } finally {
      this.isOpen = false;
      this.#waiting = undefined;
      this.#round = this.#load = 0;
    }
  }
}
