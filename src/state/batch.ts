import { counter } from '../emitter/handler-subscription.js';
import { checkFunction } from '../errors/arguments.js';
import { addToBacklog, notifyBacklog, type Backlog, type Notifier } from './backlog.js';

/**
 * Runs `action` and returns its result. Writes inside it take effect at once for readers, but the subscribers of
 * properties, derived properties and `list.items` are notified once, when the outermost batch ends. That happens even
 * if `action` throws. They aren't notified of a value that was set back. The handlers of all the changed properties
 * are called first, and then the subscribers of derived properties.
 *
 * A batch is synchronous: it doesn't cover what an async `action` writes after its first `await`.
 *
 * @example
 * ```ts
 * import { batch, derive, Property } from 'belfry';
 *
 * const checking = new Property(100);
 * const savings = new Property(0);
 * derive([checking, savings], (a, b) => `${a} + ${b}`).subscribe(console.log); // → 100 + 0
 * batch(() => {
 *   checking.value -= 30;
 *   savings.value += 30;
 * }); // → 70 + 30
 * ```
 */
export function batch<R>(action: () => R): R {
  checkFunction(action, 'action');
  if (batching.current) return action();
  const outermost = (batching.current = new Batch());
  try {
    return action();
  } finally {
    batching.current = undefined;
    outermost.finish();
  }
}

/**
 * `current` is the outermost batch whose action is running.
 * @internal
 */
export const batching: { current: Batch | undefined } = { current: undefined };

type HeldCell<T> = Notifier<T> & { readonly value: T; heldBy: Batch | undefined };

/**
 * The notifications that wait for the end of one outermost batch.
 * @internal
 */
export class Batch {
  readonly #backlogs = new Map<object, Backlog>();
  /** These are called at the end, after the cells have notified their subscribers. */
  readonly callbacks = new Set<() => void>();
  /** The `WriteQueue` that the batch's writes share, once one of them has affected a derived property. */
  queue: object | undefined;

  /** Records a write to `cell`, in place of notifying its subscribers. */
  hold<T>(cell: HeldCell<T>, previous: T): void {
    if (!cell.heldBy) this.#backlogs.set(cell, []);
    cell.heldBy = this;
    addToBacklog(this.#backlogs.get(cell)!, previous, counter.subscriptions);
  }

  release<T>(cell: HeldCell<T>): void {
    const backlog = this.#backlogs.get(cell)!;
    this.#backlogs.delete(cell);
    cell.heldBy = undefined;
    notifyBacklog(cell, backlog, cell.value);
  }

  /** A cell stays held until its turn. So if a handler writes to a later cell, that one still notifies only once. */
  finish(): void {
    for (const cell of this.#backlogs.keys()) this.release(cell as HeldCell<unknown>);
    for (const callback of this.callbacks) callback();
  }
}
