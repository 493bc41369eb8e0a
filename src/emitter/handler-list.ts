/** Higher runs first. `'first'` goes ahead of all numbers, the latest first. */
export type Priority = number | 'first';

export interface Entry<T> {
  /** Undefined once removed: that is how a raise in progress knows to skip it. */
  call: ((value: T) => unknown) | undefined;
  /** The function or observer that was subscribed. */
  listener: unknown;
  readonly priority: Priority;
  /** Once it has aborted, this is skipped: other listeners may run ahead of the one that removes it. */
  signal?: { readonly aborted: boolean } | undefined;
  /** Grows with every subscription. */
  readonly order: number;
}

const NONE: never[] = [];

/**
 * Handlers in running order, with amortised constant-time `add` and `remove`.
 *
 * A raise walks the array from `snapshot()` up to the length it had then, and copies nothing. So that stretch is
 * never rearranged: adding appends, removing leaves a dead entry, and sorting and compacting make a new array.
 */
export class HandlerList<E extends Entry<never>> {
  size = 0;
  #entries: E[] = NONE;
  #sorted = true;
  /** Built by the first `latest()`, so that only its users pay for it. May hold dead entries until a rebuild. */
  #byListener: WeakMap<object, E[]> | undefined;

  add(entry: E): void {
    const entries = this.#entries;
    if (this.size++) {
      const last = entries[entries.length - 1]!;
      if (entry.priority === 'first' || (last.priority !== 'first' && entry.priority > last.priority)) {
        this.#sorted = false;
      }
      entries.push(entry);
    } else {
      this.#entries = [entry];
    }
    if (this.#byListener) index(this.#byListener, entry);
  }

  /** `mayBeWalked` is false when no raise is in progress, which allows the array to shrink in place. */
  remove(entry: E, mayBeWalked: boolean): void {
    entry.call = entry.listener = undefined;
    const entries = this.#entries;
    if (!--this.size) this.#replace(NONE);
    else if (!mayBeWalked && entries[entries.length - 1] === entry) entries.pop();
    if (this.#entries.length > 2 * this.size) this.#replace(entries.filter(isLive));
  }

  snapshot(): readonly E[] {
    if (!this.#sorted) {
      this.#replace(this.#entries.filter(isLive).sort(byRunningOrder));
      this.#sorted = true;
    }
    return this.#entries;
  }

  /** The live entry that was subscribed last with `listener`. */
  latest(listener: object): E | undefined {
    if (!this.#byListener) {
      this.#byListener = new WeakMap();
      for (const entry of this.#entries.filter(isLive).sort((a, b) => a.order - b.order)) {
        index(this.#byListener, entry);
      }
    }
    return trimmed(this.#byListener.get(listener) ?? []).at(-1);
  }

  #replace(entries: E[]): void {
    this.#entries = entries;
    this.#byListener = undefined;
  }
}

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
