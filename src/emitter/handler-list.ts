import { isRaising } from '../stream/call-stack.js';

/** Handlers with a higher number are called first. `'first'` comes before all numbers, the latest subscriber first. */
export type Priority = number | 'first';

export type Call<T> = (value: T) => unknown;

/** A handler, as a raise sees it. */
export interface Entry<T> {
  /** The function to call. It is undefined once the entry has been removed, so that a raise in progress skips it. */
  call: Call<T> | undefined;
  /** The function or observer that was passed to `subscribe`. */
  listener: unknown;
  readonly priority: Priority;
  /** A raise checks the signal itself, because an earlier `abort` listener may raise before this entry is removed. */
  readonly request?: { readonly signal?: { readonly aborted: boolean } | undefined } | undefined;
  /** Higher for a later subscription. */
  readonly order: number;
}

export interface ListEntry<T> extends Entry<T> {
  /** The entry's position in the list, or -1 until it has been sorted in. */
  index: number;
}

const EMPTY: never[] = [];

/**
 * The handlers of one event in calling order. `add` and `remove` take amortised constant time.
 *
 * A raise doesn't copy the list: it loops over the current array, up to the length that the array had at the start.
 * That part of the array must therefore keep its order. So `add` only appends, `remove` leaves the entry in place,
 * and `rebuild`, which sorts and drops the removed entries, makes new arrays.
 */
export class HandlerList<T, E extends ListEntry<T>> {
  /** The number of active entries. */
  size = 0;
  #entries: E[] = EMPTY;
  /** The function to call for each of `#entries`. The fast path reads only this array. */
  #calls: Call<T>[] = EMPTY;
  /** New entries whose priority puts them before the last one. The next raise sorts them in. */
  #unsorted: E[] | undefined;
  /** The entries of each listener, oldest first, removed ones included. It exists only once `latest` has been called. */
  #byListener: WeakMap<object, E[]> | undefined;

  add(entry: E): void {
    const entries = this.#entries;
    const { length } = entries;
    this.size++;
    if (length === 0) {
      // `push` would reserve room for 17 entries, and most events have one.
      entry.index = 0;
      this.#entries = [entry];
      this.#calls = [callOf(entry)];
    } else if (byCallingOrder(entries[length - 1]!, entry) < 0) {
      entry.index = length;
      entries.push(entry);
      this.#calls.push(callOf(entry));
    } else {
      (this.#unsorted ??= []).push(entry);
    }
    if (this.#byListener) entriesOf(this.#byListener, entry.listener).push(entry);
  }

  remove(entry: E): void {
    const entries = this.#entries;
    entry.call = entry.listener = undefined;
    this.size--;
    if (entry.index >= 0) this.#calls[entry.index] = ignore;
    if (entry.index === entries.length - 1 && !isRaising()) {
      entries.pop();
      this.#calls.pop();
    }
    // The removed entries are dropped once they outnumber the active ones.
    if (this.size === 0 || entries.length + (this.#unsorted?.length ?? 0) > 2 * this.size) this.rebuild();
  }

  /** The entries in calling order, removed ones included. The array is not a copy, so it may grow. */
  entries(): readonly E[] {
    if (this.#unsorted !== undefined) this.rebuild();
    return this.#entries;
  }

  /** Like `entries`, but as bare functions. The function of a removed entry does nothing. */
  calls(): readonly Call<T>[] {
    if (this.#unsorted !== undefined) this.rebuild();
    return this.#calls;
  }

  /** The active entry that was subscribed last with `listener`. */
  latest(listener: object): E | undefined {
    if (!this.#byListener) {
      const entries = this.entries().filter(isActive);
      this.#byListener = new WeakMap();
      entries.sort((a, b) => a.order - b.order);
      for (const entry of entries) entriesOf(this.#byListener, entry.listener).push(entry);
    }
    return entriesOf(this.#byListener, listener).at(-1);
  }

  // A `#` method would add a hidden field to every event.
  private rebuild(): void {
    const old = this.#entries;
    const added = this.#unsorted?.sort(byCallingOrder) ?? EMPTY;
    const entries: E[] = [];
    const calls: Call<T>[] = [];
    // A raise in progress keeps the old array, which `remove` no longer updates. Its functions must check for removal.
    if (isRaising()) for (const entry of old) this.#calls[entry.index] = checkedCallOf(entry);
    // Both arrays are sorted, so they are merged in one pass.
    for (let nextOld = 0, nextAdded = 0; entries.length < this.size;) {
      const isAddedFirst =
        nextAdded < added.length && (nextOld === old.length || byCallingOrder(added[nextAdded]!, old[nextOld]!) < 0);
      const entry = isAddedFirst ? added[nextAdded++]! : old[nextOld++]!;
      if (!entry.call) continue;
      entry.index = entries.push(entry) - 1;
      calls.push(callOf(entry));
    }
    this.#entries = this.size ? entries : EMPTY;
    this.#calls = this.size ? calls : EMPTY;
    this.#unsorted = this.#byListener = undefined;
  }
}

function callOf<T>(entry: Entry<T>): Call<T> {
  return entry.request?.signal ? checkedCallOf(entry) : entry.call!;
}

/** A function that calls the entry's handler, unless the entry has been removed or its signal has aborted. */
function checkedCallOf<T>(entry: Entry<T>): Call<T> {
  return (value) => entry.request?.signal?.aborted || entry.call?.call(undefined, value);
}

/** The array that `byListener` keeps for `listener`, with the removed entries at its end removed. */
function entriesOf<E extends Entry<never>>(byListener: WeakMap<object, E[]>, listener: unknown): E[] {
  const entries = byListener.get(listener as object) ?? [];
  byListener.set(listener as object, entries);
  while (entries.length && !isActive(entries.at(-1)!)) entries.pop();
  return entries;
}

export function ignore(): void {}

export function isActive(entry: Entry<never>): boolean {
  return !!entry.call;
}

type Position = Pick<Entry<never>, 'priority' | 'order'>;

/** A comparator that sorts handlers into the order in which a raise calls them. */
export function byCallingOrder(a: Position, b: Position): number {
  if (a.priority === 'first') return b.priority === 'first' ? b.order - a.order : -1;
  if (b.priority === 'first') return 1;
  return b.priority - a.priority || a.order - b.order;
}
