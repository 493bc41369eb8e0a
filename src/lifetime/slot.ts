import { DisposableObject } from './disposable.js';
import { announceEnd, awaitEnd, ON_END } from './ending.js';
import { toFinalizer, type Teardown } from './teardown.js';

/** Holds one teardown at a time. */
export class Slot extends DisposableObject {
  #current: { teardown: Teardown; finalize: () => void } | undefined;
  #disposed = false;

  /** Takes `teardown`, disposes the one before, and returns `teardown`. A disposed slot tears it down at once. */
  set<T extends Teardown>(teardown: T): T {
    const finalize = toFinalizer(teardown, 'teardown');
    const previous = this.#current;
    if (this.#disposed) {
      finalize();
    } else if (previous?.teardown !== teardown) {
      // Stored first, so that it stays owned if the previous one throws or uses the slot.
      this.#current = { teardown, finalize };
      previous?.finalize.call(undefined);
    }
    return teardown;
  }

  /** Disposes what the slot holds, and stays usable. */
  clear(): void {
    const finalize = this.#current?.finalize;
    this.#current = undefined;
    finalize?.();
  }

  /** Like `clear()`, for good. */
  dispose(): void {
    this.#disposed = true;
    announceEnd(this);
    this.clear();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#disposed, callback);
  }
}
