import { callStack, stopCycle } from '../stream/call-stack.js';

const MAX_ROUNDS = 10_000;
const MAX_WORK = 1_000_000;

/**
 * Holds the raises that an event's own handlers make until the current raise has finished. It runs them in rounds:
 * whatever one round queues is the next round.
 *
 * Two limits detect a cycle. One handler that keeps raising the event reaches the limit on rounds. Several such handlers
 * double the queue in each round and would run out of memory first, so the total work is limited too.
 */
export class RaiseQueue {
  /** Whether a raise of the event is in progress. Whoever sets this must call `drain` afterwards. */
  isRaising = false;
  #waiting: (() => void)[] | undefined;
  #round = 0;
  /** Counts the queued raises. One that a queued raise made counts once for each handler. */
  #work = 0;

  /** Queues `deliver` if a raise is in progress, and returns whether it did. */
  defer(deliver: () => void, event: { readonly label: string; readonly size: number }): boolean {
    if (!this.isRaising) return false;
    (this.#waiting ??= []).push(deliver);
    this.#work += (this.#round && event.size) || 1;
    // An event with many handlers gets a higher limit, since each of them may make a few raises.
    if (this.#round >= MAX_ROUNDS || this.#work > MAX_WORK + 256 * event.size) {
      stopCycle(`the queue of ${event.label} keeps feeding itself`);
    }
    return true;
  }

  /** Calls `deliver` now. The outermost call then runs what was queued, even if `deliver` throws. */
  run(deliver: () => void): void {
    if (this.isRaising) return deliver();
    this.isRaising = true;
    try {
      deliver();
    } finally {
      this.drain();
    }
  }

  /** Runs the queued raises, and those that they queue, until none is left. */
  drain(): void {
    if (this.#waiting === undefined) this.isRaising = false;
    else this.runRounds();
  }

  /** Drops whatever is still queued, and ends the raise. */
  reset(): void {
    this.isRaising = false;
    this.#waiting = undefined;
    this.#round = this.#work = 0;
  }

  // This is apart from `drain` to keep that small enough for V8 to inline.
  private runRounds(): void {
    try {
      for (let round; (round = this.#waiting);) {
        this.#waiting = undefined;
        this.#round++;
        for (const deliver of round) if (!callStack.cycle) deliver();
      }
    } finally {
      this.reset();
    }
  }
}
