import { isRaising } from './chain.js';

/** Higher runs first. `'first'` goes ahead of all numbers, the latest first. */
export type Priority = number | 'first';

export interface Entry<T> {
  /** Undefined once removed: that is how a raise in progress knows to skip it. */
  call: ((value: T) => unknown) | undefined;
  /** The function or observer that was subscribed. */
  listener: unknown;
  readonly priority: Priority;
  /** Once its signal has aborted, this is skipped: other listeners may run ahead of the one that removes it. */
  readonly request?: { readonly signal?: { readonly aborted: boolean } | undefined } | undefined;
  /** Grows with every subscription. */
  readonly order: number;
}

/** An entry of a list. */
export interface Member<T> extends Entry<T> {
  /** Where it stands, or -1 while it waits to be sorted in. */
  index: number;
}

export type Call<T> = (value: T) => unknown;

const NONE: never[] = [];

/**
 * Handlers in running order, with amortised constant-time `add` and `remove`.
 *
 * A raise walks an array up to the length it had then, and copies nothing. So that stretch is never rearranged:
 * adding appends, removing leaves a dead entry, and sorting and compacting make new arrays.
 */
export class HandlerList<T, E extends Member<T>> {
  size = 0;
  #entries: E[] = NONE;
  /** A function for each of `#entries`, so that `emit` reads nothing else. */
  #calls: Call<T>[] = NONE;
  /** Those that came out of order. The next raise sorts them in. */
  #late: E[] | undefined;
  /** Built by the first `latest()`, so that only its users pay for it. May hold dead entries until a rebuild. */
  #byListener: WeakMap<object, E[]> | undefined;

  add(entry: E): void {
    const entries = this.#entries;
    const { length } = entries;
    this.size++;
    if (length === 0) {
      entry.index = 0;
      this.#entries = [entry];
      this.#calls = [callOf(entry)];
    } else if (byRunningOrder(entries[length - 1]!, entry) < 0) {
      entry.index = length;
      entries.push(entry);
      this.#calls.push(callOf(entry));
    } else {
      (this.#late ??= []).push(entry);
    }
    if (this.#byListener) index(this.#byListener, entry);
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
    if (this.size === 0 || entries.length + (this.#late?.length ?? 0) > 2 * this.size) this.rebuild();
  }

  snapshot(): readonly E[] {
    if (this.#late !== undefined) this.rebuild();
    return this.#entries;
  }

  /** The same as bare functions. That of an entry which is removed does nothing from then on. */
  calls(): readonly Call<T>[] {
    if (this.#late !== undefined) this.rebuild();
    return this.#calls;
  }

  /** The live entry that was subscribed last with `listener`. */
  latest(listener: object): E | undefined {
    if (!this.#byListener) {
      const entries = this.snapshot().filter(isLive);
      this.#byListener = new WeakMap();
      for (const entry of entries.sort((a, b) => a.order - b.order)) index(this.#byListener, entry);
    }
    return trimmed(this.#byListener.get(listener) ?? []).at(-1);
  }

  // Not a `#` method, which would add a field to every emitter.
  private rebuild(): void {
    const before = this.#entries;
    const late = this.#late?.sort(byRunningOrder) ?? NONE;
    const entries: E[] = [];
    const calls: Call<T>[] = [];
    // A raise in progress keeps the old functions, which a removal will no longer reach.
    if (isRaising()) for (const entry of before) this.#calls[entry.index] = throughEntry(entry);
    for (let next = 0, nextLate = 0; entries.length < this.size;) {
      const isLate =
        nextLate < late.length && (next === before.length || byRunningOrder(late[nextLate]!, before[next]!) < 0);
      const entry = isLate ? late[nextLate++]! : before[next++]!;
      if (!entry.call) continue;
      entry.index = entries.push(entry) - 1;
      calls.push(callOf(entry));
    }
    this.#entries = this.size ? entries : NONE;
    this.#calls = this.size ? calls : NONE;
    this.#late = this.#byListener = undefined;
  }
}

function callOf<T>(entry: Entry<T>): Call<T> {
  return entry.request?.signal ? throughEntry(entry) : entry.call!;
}

function throughEntry<T>(entry: Entry<T>): Call<T> {
  return (value) => entry.request?.signal?.aborted || entry.call?.call(undefined, value);
}

export function ignore(): void {}

export function isLive(entry: Entry<never>): boolean {
  return !!entry.call;
}

type Place = Pick<Entry<never>, 'priority' | 'order'>;

export function byRunningOrder(a: Place, b: Place): number {
  if (a.priority === 'first') return b.priority === 'first' ? b.order - a.order : -1;
  if (b.priority === 'first') return 1;
  return b.priority - a.priority || a.order - b.order;
}

function index<E extends Entry<never>>(byListener: WeakMap<object, E[]>, entry: E): void {
  const listener = entry.listener as object;
  const stack = trimmed(byListener.get(listener) ?? []);
  stack.push(entry);
  byListener.set(listener, stack);
}

function trimmed<E extends Entry<never>>(stack: E[]): E[] {
  while (stack.length && !isLive(stack.at(-1)!)) stack.pop();
  return stack;
}
