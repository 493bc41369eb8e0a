import { EmitterEvent } from '../emitter/emitter-event.js';
import { Emitter } from '../emitter/emitter.js';
import { checkNumber, hasMethods, refuse } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../lifetime/ending.js';
import { Deque } from '../stream/deque.js';
import { VERSION, type Input } from './cell.js';
import { DerivedCell } from './derived-cell.js';
import { Memo } from './memo.js';
import { ReadonlyProperty } from './readonly-property.js';
import { StateEvent } from './state-event.js';

/** At `index`, `removed` gives way to `added`, as in `Array.prototype.splice`. */
export interface ListChange<T> {
  readonly index: number;
  readonly added: readonly T[];
  readonly removed: readonly T[];
}

/**
 * A list that asks before each change and tells after it. `push` and `shift` take constant time, so it serves as a
 * queue. A call that would change nothing raises nothing.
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
  readonly #items: Deque<T>;
  readonly #changing = new Emitter<ListChange<T>, unknown>({ name: 'ObservableList.changing' });
  readonly #changed = new StateEvent<ListChange<T>>('ObservableList.changed');
  #asking = false;
  #changeCount = 0;
  #snapshots: ReadonlyProperty<readonly T[]> | undefined;

  /**
   * Comes before a change. A handler that answers `false` vetoes it; one that throws stops it with that error.
   * Handlers must not change the list, since the change they are asked about would no longer fit.
   */
  readonly changing: EmitterEvent<ListChange<T>, unknown> = this.#changing.event;

  /** Comes after a change. Changes made by its handlers are queued, so all subscribers see the same order. */
  readonly changed: EmitterEvent<ListChange<T>> = new EmitterEvent(this.#changed);

  constructor(items: Iterable<T> = []) {
    super();
    if (!hasMethods(items, Symbol.iterator)) refuse('items', 'iterable', items);
    this.#items = new Deque(items);
  }

  get length(): number {
    return this.#items.length;
  }

  /** The items as a frozen array, which is the same one until the list changes. It costs nothing while unused. */
  get items(): ReadonlyProperty<readonly T[]> {
    if (this.#snapshots) return this.#snapshots;
    const changeCount: Input<number> = {
      equals: Object.is,
      read: () => ({ value: this.#changeCount, [VERSION]: this.#changeCount }),
      watch: (changed, ended) => this.#changed.watch(changed, ended),
    };
    const memo = new Memo([changeCount], () => Object.freeze(this.#items.toArray()), Object.is);
    return (this.#snapshots = new ReadonlyProperty(new DerivedCell(memo, 'ObservableList.items')));
  }

  /** As for an array: a negative index counts from the end. */
  at(index: number): T | undefined {
    if (!Number.isInteger(index)) checkNumber('an integer', Number.isInteger)(index, 'index');
    const position = index < 0 ? index + this.length : index;
    return position < 0 ? undefined : this.#items.get(position);
  }

  /** Returns false if vetoed. */
  push(...items: T[]): boolean {
    return this.#change(this.length, [], items);
  }

  /** Removes and returns the first item: `undefined` if the list is empty or the change is vetoed. */
  shift(): T | undefined {
    return this.length ? this.removeAt(0) : undefined;
  }

  /** Returns false if vetoed. */
  insert(index: number, ...items: T[]): boolean {
    checkIndex(index, this.length + 1);
    return this.#change(index, [], items);
  }

  /** Returns the item, or `undefined` if vetoed. */
  removeAt(index: number): T | undefined {
    checkIndex(index, this.length);
    const item = this.#items.get(index) as T;
    return this.#change(index, [item], []) ? item : undefined;
  }

  /** Returns false if vetoed. */
  set(index: number, item: T): boolean {
    checkIndex(index, this.length);
    const previous = this.#items.get(index) as T;
    return Object.is(previous, item) || this.#change(index, [previous], [item]);
  }

  /** Returns false if vetoed. */
  clear(): boolean {
    return this.#change(0, this.#items.toArray(), []);
  }

  /** Completes the subscribers of both events and of `items`. The list goes on working, in silence. */
  dispose(): void {
    announceEnd(this);
    try {
      this.#changing.dispose();
    } finally {
      this.#changed.dispose();
    }
  }

  /** The items, so that `JSON.stringify` gives an array. */
  toJSON(): T[] {
    return this.#items.toArray();
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (let index = 0; index < this.length; index++) yield this.#items.get(index) as T;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#changed.disposed, callback);
  }

  #change(index: number, removed: T[], added: T[]): boolean {
    if (this.#asking)
      throw new Error("An ObservableList can't be changed from a handler of 'changing'. Use 'changed'.");
    if (!removed.length && !added.length) return true;
    const change = { index, added, removed };
    if (this.#changing.observed && this.#isVetoed(change)) return false;
    if (index === this.length) for (const item of added) this.#items.push(item);
    else if (index === 0 && !added.length) for (let count = removed.length; count--;) this.#items.shift();
    else this.#items.splice(index, removed.length, added);
    this.#changeCount++;
    this.#changed.tell(change);
    return true;
  }

  #isVetoed(change: ListChange<T>): boolean {
    this.#asking = true;
    try {
      return this.#changing.emitUntil(change, (answer) => answer === false) === false;
    } finally {
      this.#asking = false;
    }
  }
}

function checkIndex(index: number, end: number): void {
  if (Number.isInteger(index) && index >= 0 && index < end) return;
  refuse('index', `an integer from 0 and below ${end}`, index, typeof index === 'number' ? RangeError : TypeError);
}
