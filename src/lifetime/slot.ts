import { DisposableObject } from './disposable.js';
import { BEGIN_DISPOSAL, type MemberVisitor } from './end-subscriptions.js';
import { announceEnd, callWhenEnded, ON_END } from './ending.js';
import { toFinalizer, type Teardown } from './teardown.js';

/** Owns one teardown at a time. Setting a new one disposes the one before. */
export class Slot extends DisposableObject {
  #current: { teardown: Teardown; finalize: () => void } | undefined;
  #disposed = false;

  /** Takes ownership of `teardown` and returns it. The one before is disposed. A disposed slot runs it at once. */
  set<T extends Teardown>(teardown: T): T {
    const finalize = toFinalizer(teardown, 'teardown');
    const previous = this.#current;
    if (this.#disposed) {
      finalize();
    } else if (previous?.teardown !== teardown) {
      // The new teardown is stored first, so that it stays owned if the previous one throws or uses the slot.
      this.#current = { teardown, finalize };
      previous?.finalize.call(undefined);
    }
    return teardown;
  }

  /** Disposes what the slot holds. The slot stays usable. */
  clear(): void {
    const finalize = this.#current?.finalize;
    this.#current = undefined;
    finalize?.();
  }

  /** Disposes what the slot holds, and from now on whatever it is given. */
  dispose(): void {
    this.#disposed = true;
    announceEnd(this);
    this.clear();
  }

  /** @internal */
  [BEGIN_DISPOSAL](visit: MemberVisitor): void {
    this.#disposed = true;
    visit(this.#current?.teardown);
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#disposed, callback);
  }
}
