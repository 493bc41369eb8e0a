import type { OutboxEntry } from './outbox-entry.js';
import type { Reading } from './transactions.js';

export type Attempts = Pick<OutboxEntry<unknown>, 'attempts' | 'failed'>;

const UNTRIED: Attempts = { attempts: 0, failed: false };

/** One tab's copy of what is stored. It is updated piece by piece, so that a change doesn't cost a full read. */
export class Entries<Item> {
  /** In the order of sending. A change replaces the array, and keeps the entries that are unchanged. */
  list: readonly OutboxEntry<Item>[] = [];
  /** The highest key that has been read. */
  lastKey = 0;
  /** The items that this tab has sent but failed to delete, by id, each with a callback for when it has done so. */
  readonly undeleted = new Map<string, () => void>();
  /** The attempts that this tab has failed to store, by id. They take the place of the stored ones. */
  readonly unsaved = new Map<string, Attempts>();
  readonly #byKey = new Map<number, OutboxEntry<Item>>();
  readonly #keys = new Map<string, number>();

  keyOf(id: string | undefined): number | undefined {
    return this.#keys.get(id!);
  }

  idOf(key: number): string | undefined {
    return this.#byKey.get(key)?.id;
  }

  get(id: string): OutboxEntry<Item> | undefined {
    return this.#byKey.get(this.keyOf(id)!);
  }

  /** The entry that is sent next. */
  get next(): OutboxEntry<Item> | undefined {
    return this.list.find(({ id, failed }) => !failed && !this.undeleted.has(id));
  }

  /** Applies a reading, and returns the entries that it has removed. */
  update({ added, removed, attempts }: Reading): OutboxEntry<Item>[] {
    let copy: OutboxEntry<Item>[] | undefined;
    const edit = (): OutboxEntry<Item>[] => (copy ??= this.list.slice());
    const gone = removed.flatMap((key) => this.#byKey.get(key) ?? []);
    for (const entry of gone) {
      edit().splice(edit().indexOf(entry), 1);
      this.#byKey.delete(this.keyOf(entry.id)!);
      this.#keys.delete(entry.id);
    }
    for (const { key, id, item } of added) edit().push(this.#index(key, { id, item: item as Item, ...UNTRIED }));
    for (const stored of attempts) {
      const entry = this.#byKey.get(stored.key);
      const updated = entry && this.#withAttempts(entry, stored);
      if (updated !== entry) edit()[edit().indexOf(entry!)] = this.#index(stored.key, updated!);
    }
    this.list = copy ?? this.list;
    return gone;
  }

  /** Starts over from a reading of the whole database, and returns the entries that it lacks. */
  replace({ added, attempts }: Reading): OutboxEntry<Item>[] {
    const before = this.list;
    const known = new Map(before.map((entry) => [entry.id, entry]));
    const stored = new Map(attempts.map((record) => [record.key, record]));
    this.lastKey = 0;
    this.#byKey.clear();
    this.#keys.clear();
    const list = added.map(({ key, id, item }) => {
      const entry = known.get(id) ?? { id, item: item as Item, ...UNTRIED };
      return this.#index(key, this.#withAttempts(entry, stored.get(key) ?? UNTRIED));
    });
    if (list.length !== before.length || list.some((entry, index) => entry !== before[index])) this.list = list;
    return before.filter(({ id }) => !this.#keys.has(id));
  }

  /** Shows attempts that couldn't be stored. */
  keepUnsaved(id: string, attempts: Attempts): void {
    const key = this.keyOf(id);
    if (key === undefined) return;
    this.unsaved.set(id, attempts);
    this.update({ added: [], removed: [], attempts: [{ key, ...attempts }] });
  }

  #withAttempts(entry: OutboxEntry<Item>, stored: Attempts): OutboxEntry<Item> {
    const { attempts, failed } = this.unsaved.get(entry.id) ?? stored;
    return entry.attempts === attempts && entry.failed === failed ? entry : { ...entry, attempts, failed };
  }

  #index(key: number, entry: OutboxEntry<Item>): OutboxEntry<Item> {
    this.#byKey.set(key, entry);
    this.#keys.set(entry.id, key);
    this.lastKey = Math.max(this.lastKey, key);
    return entry;
  }
}
