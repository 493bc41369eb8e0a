import { counter } from '../emitter/handler-subscription.js';
import { checkFunction } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import type { Equals } from './cell.js';
import type { StateEvent } from './state-event.js';

/**
 * Runs `action` and returns its result. Writes inside it take effect at once for readers, but the subscribers of
 * properties, derived properties and `list.items` are notified once, when the outermost batch ends. That happens even
 * if `action` throws. They aren't notified of a value that was set back.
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
    outermost.end();
  }
}

/**
 * `current` is the outermost batch whose action is running.
 * @internal
 */
export const batching: { current: Batch | undefined } = { current: undefined };

interface HeldCell<T> extends Pick<StateEvent<T>, 'notifyAll'> {
  readonly value: T;
  readonly equals: Equals<T>;
  heldBy: Batch | undefined;
}

/** The value that a write replaced. It is the last one seen by those who subscribed since the write before. */
interface Replaced<T> {
  readonly value: T;
  /** The `order` of the first subscription that was made after the write. */
  readonly nextOrder: number;
}

/**
 * The notifications that wait for the end of one outermost batch.
 * @internal
 */
export class Batch {
  readonly #cells = new Map<object, Replaced<unknown>[]>();
  /** These are called at the end, after the cells have notified their subscribers. */
  readonly callbacks = new Set<() => void>();

  /** Records a write to `cell`, in place of notifying its subscribers. */
  hold<T>(cell: HeldCell<T>, previous: T): void {
    const history = this.#cells.get(cell) ?? [];
    const nextOrder = counter.subscriptions;
    if (history.at(-1)?.nextOrder !== nextOrder) history.push({ value: previous, nextOrder });
    this.#cells.set(cell, history);
    cell.heldBy = this;
  }

  /** Notifies each subscriber of `cell` whose last value differs from the current one. */
  release<T>(cell: HeldCell<T>): void {
    const history = this.#cells.get(cell) as Replaced<T>[];
    const { value, equals } = cell;
    this.#cells.delete(cell);
    cell.heldBy = undefined;
    guarded(() => {
      const differs = history.map((replaced) => !equals(replaced.value, value));
      if (!differs.includes(true)) return;
      cell.notifyAll([value], (order) => differs[history.findIndex(({ nextOrder }) => order < nextOrder)]);
    });
  }

  end(): void {
    for (const cell of this.#cells.keys()) this.release(cell as HeldCell<unknown>);
    for (const callback of this.callbacks) callback();
  }
}
