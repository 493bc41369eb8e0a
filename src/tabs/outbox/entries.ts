import type { Reading } from './database.js';
import type { OutboxEntry } from './outbox-entry.js';

/** One tab's copy of what is stored. It is updated piece by piece, so that a change doesn't cost a full read. */
export class Entries<Item> {
  /** In the order of sending. A change replaces the array, and keeps the entries that are unchanged. */
  list: readonly OutboxEntry<Item>[] = [];
  /** The highest key that has been read. */
  lastKey = 0;
  readonly #byKey = new Map<number, OutboxEntry<Item>>();
  readonly #keys = new Map<string, number>();

  keyOf(id: string | undefined): number | undefined {
    return this.#keys.get(id!);
  }

  get(id: string): OutboxEntry<Item> | undefined {
    return this.#byKey.get(this.keyOf(id)!);
  }

  /** The entry that is sent next. */
  get next(): OutboxEntry<Item> | undefined {
    return this.list.find(({ failed }) => !failed);
  }

  update({ added, removed, attempts }: Reading): void {
    let copy: OutboxEntry<Item>[] | undefined;
    const edit = (): OutboxEntry<Item>[] => (copy ??= this.list.slice());
    for (const key of removed) {
      const entry = this.#byKey.get(key);
      if (!entry) continue;
      edit().splice(edit().indexOf(entry), 1);
      this.#byKey.delete(key);
      this.#keys.delete(entry.id);
    }
    for (const { key, id, item } of added) {
      const entry = { id, item: item as Item, attempts: 0, failed: false };
      edit().push(entry);
      this.#byKey.set(key, entry);
      this.#keys.set(id, key);
      this.lastKey = key;
    }
    for (const { key, attempts: count, failed } of attempts) {
      const entry = this.#byKey.get(key);
      if (!entry || (entry.attempts === count && entry.failed === failed)) continue;
      const updated = { ...entry, attempts: count, failed };
      edit()[edit().indexOf(entry)] = updated;
      this.#byKey.set(key, updated);
    }
    this.list = copy ?? this.list;
  }

  /** Starts over from a reading of the whole database. */
  replace(reading: Reading): void {
    const before = this.list;
    this.list = [];
    this.lastKey = 0;
    this.#byKey.clear();
    this.#keys.clear();
    this.update(reading);
    if (!before.length && !this.list.length) this.list = before;
  }
}
