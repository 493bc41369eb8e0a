import { EmitterEvent } from '../emitter/emitter-event.js';
import { Emitter } from '../emitter/emitter.js';
import { checkNumber, hasMethods, refuse } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../lifetime/ending.js';
import { Deque } from '../stream/deque.js';
import { haveSameItems, ItemsCell } from './items-cell.js';
import { ReadonlyProperty } from './readonly-property.js';
import { StateEvent } from './state-event.js';

/** One change of a list: at `index`, `removed` is replaced by `added`, as in `Array.prototype.splice`. */
export interface ListChange<T> {
  readonly index: number;
  readonly added: readonly T[];
  readonly removed: readonly T[];
}

/**
 * A list that raises `changing` before each change and `changed` after it. `push` and `shift` take constant time, so
 * it can serve as a queue. A call that would change nothing raises nothing.
 *
 * @example
 * ```ts
 * import { ObservableList } from 'belfry';
 *
 * const names = new ObservableList<string>();
 * names.changing.subscribe(({ added }) => !added.includes(''));
 * console.log(names.push('Ada'), names.push('')); // → true false
 * ```
 */
export class ObservableList<T> extends DisposableObject implements Iterable<T> {
  #items: Deque<T>;
  readonly #changing = new Emitter<ListChange<T>, unknown>({ name: 'ObservableList.changing' });
  readonly #changed = new StateEvent<ListChange<T>>('ObservableList.changed');
  #isRaisingChanging = false;
  #itemsCell: ItemsCell<T> | undefined;
  #itemsProperty: ReadonlyProperty<readonly T[]> | undefined;

  /**
   * Raised before a change. A handler vetoes the change by returning `false`. If a handler throws, the list stays as it
   * was and the caller gets the error. Handlers must not change the list, as the proposed change would no longer fit.
   */
  readonly changing: EmitterEvent<ListChange<T>, unknown> = this.#changing.event;

  /** Raised after a change. Changes made by its handlers are queued, so all subscribers see the same order. */
  readonly changed: EmitterEvent<ListChange<T>> = new EmitterEvent(this.#changed);

  constructor(items: Iterable<T> = []) {
    super();
    checkItems(items);
    this.#items = new Deque(items);
  }

  get length(): number {
    return this.#items.length;
  }

  /**
   * This property holds the items as a frozen array, the same one until the list changes. While it has
   * subscribers, each change copies the list, so make many changes inside `batch`.
   */
  get items(): ReadonlyProperty<readonly T[]> {
    this.#itemsCell ??= new ItemsCell(() => this.#items.toArray(), this.#changed);
    return (this.#itemsProperty ??= new ReadonlyProperty(this.#itemsCell));
  }

  /** Returns the item at `index`. As for an array, a negative index counts from the end. */
  at(index: number): T | undefined {
    if (!Number.isInteger(index)) checkNumber('an integer', Number.isInteger)(index, 'index');
    const position = index < 0 ? index + this.length : index;
    return position < 0 ? undefined : this.#items.get(position);
  }

  /** Appends `items`. Returns `false` if the change is vetoed. */
  push(...items: T[]): boolean {
    return this.#change(this.length, [], items);
  }

  /** Removes and returns the first item. Returns `undefined` if the list is empty or the change is vetoed. */
  shift(): T | undefined {
    return this.length ? this.removeAt(0) : undefined;
  }

  /** Inserts `items` before `index`. Returns `false` if the change is vetoed. */
  insert(index: number, ...items: T[]): boolean {
    checkIndex(index, this.length + 1);
    return this.#change(index, [], items);
  }

  /** Removes and returns the item at `index`. Returns `undefined` if the change is vetoed. */
  removeAt(index: number): T | undefined {
    checkIndex(index, this.length);
    const item = this.#items.get(index) as T;
    return this.#change(index, [item], []) ? item : undefined;
  }

  /** Replaces the item at `index`. Returns `false` if the change is vetoed. */
  set(index: number, item: T): boolean {
    checkIndex(index, this.length);
    const previous = this.#items.get(index) as T;
    return Object.is(previous, item) || this.#change(index, [previous], [item]);
  }

  /** Removes all items. Returns `false` if the change is vetoed. */
  clear(): boolean {
    return this.#change(0, this.#items.toArray(), []);
  }

  /**
   * Replaces all items. Returns `false` if the change is vetoed.
   *
   * `changing` is raised once, with the old items as `removed` and the new ones as `added`. `changed` is raised twice,
   * for the removal and then for the addition. The list already holds the new items both times.
   */
  replace(items: Iterable<T>): boolean {
    checkItems(items);
    const added = [...items];
    const removed = this.#items.toArray();
    // The empty change does nothing, but still throws inside a handler of `changing`.
    if (haveSameItems(added, removed)) return this.#change(0, [], []);
    if (!added.length || !removed.length) return this.#change(0, removed, added);
    if (!this.#isAllowed({ index: 0, added, removed })) return false;
    this.#items = new Deque(added);
    // These are two changes, because a handler could mistake a combined one for the replacement of a single item.
    const removal = { index: 0, added: [], removed };
    this.#changed.notifyAll([removal, { index: 0, added, removed: [] }], this.#itemsCell?.invalidate());
    return true;
  }

  /** Completes the subscribers of both events and of `items`. The list can still be changed, but raises nothing. */
  dispose(): void {
    announceEnd(this);
    try {
      this.#changing.dispose();
    } finally {
      if (!this.#changed.disposed) this.#changed.dispose(this.#itemsCell?.node?.complete());
    }
  }

  /** Returns the items, so that `JSON.stringify` writes an array. */
  toJSON(): T[] {
    return this.#items.toArray();
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (let index = 0; index < this.length; index++) yield this.#items.get(index) as T;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#changed.disposed, callback);
  }

  #change(index: number, removed: T[], added: T[]): boolean {
    const change = { index, added, removed };
    if (!this.#isAllowed(change)) return false;
    if (isEmpty(change)) return true;
    if (index === this.length) for (const item of added) this.#items.push(item);
    else if (index === 0 && !added.length) for (let count = removed.length; count--;) this.#items.shift();
    else this.#items.splice(index, removed.length, added);
    this.#changed.notify(change, this.#itemsCell?.invalidate());
    return true;
  }

  /** Raises `changing`, and returns whether no handler vetoed the change. */
  #isAllowed(change: ListChange<T>): boolean {
    if (this.#isRaisingChanging) {
      throw new Error("An ObservableList can't be changed from a handler of 'changing'. Use 'changed'.");
    }
    if (!this.#changing.observed || isEmpty(change)) return true;
    this.#isRaisingChanging = true;
    try {
      return this.#changing.emitUntil(change, (result) => result === false) !== false;
    } finally {
      this.#isRaisingChanging = false;
    }
  }
}

function isEmpty({ added, removed }: ListChange<unknown>): boolean {
  return !added.length && !removed.length;
}

function checkItems(items: unknown): void {
  if (!hasMethods(items, Symbol.iterator)) refuse('items', 'iterable', items);
}

function checkIndex(index: number, end: number): void {
  if (Number.isInteger(index) && index >= 0 && index < end) return;
  const expected = end ? `an integer from 0 and below ${end}` : 'in the list, which is empty';
  refuse('index', expected, index, typeof index === 'number' ? RangeError : TypeError);
}
