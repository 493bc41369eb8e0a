import { callStack, stopCycle } from '../stream/call-stack.js';

const MAX_ROUNDS = 10_000;
const MAX_WORK = 1_000_000;

interface Pending {
  /** The raises of the next round. */
  waiting: (() => void)[];
  round: number;
  /** Counts the queued raises. A raise that was queued by another queued raise counts once for each of its handlers. */
  work: number;
}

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
  /** This exists from the first queued raise until the queue has drained, so an idle queue takes little memory. */
  #pending: Pending | undefined;

  /** Queues `deliver` if a raise is in progress, and returns whether it did. */
  defer(deliver: () => void, event: { readonly label: string; readonly size: number }): boolean {
    if (!this.isRaising) return false;
    const pending = (this.#pending ??= { waiting: [], round: 0, work: 0 });
    pending.waiting.push(deliver);
    pending.work += (pending.round && event.size) || 1;
    // An event with many handlers gets a higher limit, since each of them may make a few raises.
    if (pending.round >= MAX_ROUNDS || pending.work > MAX_WORK + 256 * event.size) {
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
    if (this.#pending === undefined) this.isRaising = false;
    else this.runRounds(this.#pending);
  }

  /** Drops whatever is still queued, and ends the raise. */
  reset(): void {
    this.isRaising = false;
    this.#pending = undefined;
  }

  // This is apart from `drain` to keep that small enough for V8 to inline.
  private runRounds(pending: Pending): void {
    try {
      while (pending.waiting.length) {
        pending.round++;
        for (const deliver of pending.waiting.splice(0)) if (!callStack.cycle) deliver();
      }
    } finally {
      this.reset();
    }
  }
}
