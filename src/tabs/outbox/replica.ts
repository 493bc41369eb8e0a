import { report } from '../../errors/report.js';
import { nameOf, storageError, type Database } from './database.js';
import { Entries } from './entries.js';
import type { OutboxEntry } from './outbox-entry.js';
import { readAll, transact, type Change } from './transactions.js';

// An item's `id` is its public name. Its `key` is its number in IndexedDB.

/** What a write has changed: anything at all, only that there are new items, or the item with this key. */
export type Changed = 'all' | 'added' | number;

export interface ReplicaListener<Item> {
  /** `entries` may have changed. `removed` are those that it no longer has. */
  updated(removed: readonly OutboxEntry<Item>[]): void;
  /** This tab has written to the database, and the others should read it. */
  wrote(changed: Changed): void;
}

/** Keeps `entries` equal to the database, and reads only what has changed. Its reads and writes must not overlap. */
export class Replica<Item> {
  readonly entries = new Entries<Item>();
  /** The keys of the items that the browser has lost for good. */
  lostKeys: number[] = [];
  readonly #listener: ReplicaListener<Item>;
  /** What the next read must cover. In Chromium, looking for new items slows down as items are removed. */
  #unread = new Set<Changed>();
  readonly #reportedKeys = new Set<number>();

  constructor(listener: ReplicaListener<Item>) {
    this.#listener = listener;
  }

  markUnread(changed: Changed): void {
    this.#unread.add(changed);
  }

  /** Reads what has changed, if anything has. */
  async read(database: Database): Promise<void> {
    if (this.#unread.has('all')) await this.#readAll(database);
    else if (this.#unread.size) await this.#transact(database);
  }

  /** Makes `change`, and reads what this and other tabs have changed. Resolves to whether its item was there. */
  async write(database: Database, change: Change): Promise<boolean> {
    // An unreadable item would fail the write if both were in one transaction.
    while (this.#unread.has('all') && change.type !== 'clear') await this.#readAll(database);
    return this.#transact(database, change);
  }

  async #readAll(database: Database): Promise<void> {
    const reading = await this.#takeUnread(() => readAll(database));
    const { unreadable } = reading;
    // Other errors may pass, as when memory is short.
    this.lostKeys = unreadable.filter(({ error }) => nameOf(error) === 'NotReadableError').map(({ key }) => key);
    for (const { key, error } of unreadable) {
      if (!this.#reportedKeys.has(key))
        report(storageError(error, "An item of the outbox can't be read, and is skipped"));
      this.#reportedKeys.add(key);
    }
    const removed = this.entries.replace(reading);
    this.entries.lastKey = Math.max(this.entries.lastKey, unreadable.at(-1)?.key ?? 0);
    this.#listener.updated(removed);
  }

  async #transact(database: Database, change?: Change): Promise<boolean> {
    const { entries } = this;
    const changed = change && changedBy(change);
    if (changed !== undefined) this.markUnread(changed);
    const reading = await this.#takeUnread((unread) => {
      const after = unread.includes('added') ? entries.lastKey : undefined;
      const result = transact(database, change, { after, changed: unread.filter((key) => typeof key === 'number') });
      // The other tabs are notified now as well as afterwards, because this tab may close before the commit.
      if (changed !== undefined) this.#listener.wrote(changed);
      return result;
    });
    if (change?.type === 'attempts') entries.unsaved.delete(entries.idOf(change.key)!);
    const removed = changed === 'all' ? entries.replace(reading) : entries.update(reading);
    if (changed !== undefined) this.#listener.wrote(changed);
    this.#listener.updated(removed);
    return reading.found;
  }

  /** What is marked during `read` is left for the next one, and so is all of it if `read` fails. */
  async #takeUnread<R>(read: (unread: Changed[]) => Promise<R>): Promise<R> {
    const unread = [...this.#unread];
    this.#unread = new Set();
    try {
      return await read(unread);
    } catch (error) {
      for (const changed of unread) this.markUnread(changed);
      throw error;
    }
  }
}

function changedBy(change: Change): Changed {
  if (change.type === 'add') return 'added';
  return change.type === 'clear' ? 'all' : change.key;
}
