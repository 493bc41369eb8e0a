import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { TabsError } from '../tabs-error.js';

// docs/reference/tab-formats.md describes what is stored. A change needs a new version, and an upgrade from this one.
const VERSION = 1;

export interface NewItem {
  readonly id: string;
  readonly item: unknown;
}

export interface StoredItem extends NewItem {
  /** Assigned by the database, in rising order. It is never used twice. */
  readonly key: number;
}

/** Kept apart from the item, so that recording an attempt can't bring back an item that another tab has removed. */
export interface StoredAttempts {
  readonly key: number;
  readonly attempts: number;
  readonly failed: boolean;
}

interface Schema extends DBSchema {
  items: { key: number; value: NewItem };
  attempts: { key: number; value: StoredAttempts };
}

export type Database = IDBPDatabase<Schema>;

export type Change =
  | { readonly type: 'add'; readonly items: readonly NewItem[] }
  | { readonly type: 'attempts'; readonly key: number; readonly attempts: number; readonly failed: boolean }
  | { readonly type: 'remove'; readonly key: number }
  | { readonly type: 'clear' };

/**
 * What to read: the items after the key `after`, and the present state of those with the keys in `changed`.
 * Without `after`, no new items are read.
 */
export interface Query {
  readonly after: number | undefined;
  readonly changed: readonly number[];
}

export interface Reading {
  readonly added: StoredItem[];
  readonly removed: number[];
  readonly attempts: StoredAttempts[];
}

/** @param onLost Called when the browser closes the connection, or another page deletes or upgrades the database. */
export async function openDatabase(name: string, onLost: () => void): Promise<Database> {
  const database = await openDB<Schema>(`belfry/outbox/${name}`, VERSION, {
    upgrade(created) {
      created.createObjectStore('items', { keyPath: 'key', autoIncrement: true });
      created.createObjectStore('attempts', { keyPath: 'key' });
    },
    blocking() {
      database.close();
      onLost();
    },
    terminated: onLost,
  });
  return database;
}

/**
 * Writes and then reads, in one transaction. All requests are made in this task and committed at once, because a tab
 * that froze or hung between two requests would block the database for every tab.
 */
export async function transact(database: Database, change: Change | undefined, query: Query): Promise<Reading> {
  const transaction = database.transaction(['items', 'attempts'], (change ? 'readwrite' : 'readonly') as 'readwrite');
  const items = transaction.objectStore('items');
  const attempts = transaction.objectStore('attempts');
  // A request that fails aborts the transaction, so one error is enough.
  const ignoreError = (promise: Promise<unknown>): void => void promise.catch(() => {});
  ignoreError(transaction.done);

  if (change?.type === 'add') {
    for (const { id, item } of change.items) ignoreError(items.add({ id, item }));
  } else if (change?.type === 'attempts') {
    ignoreError(attempts.put({ key: change.key, attempts: change.attempts, failed: change.failed }));
  } else if (change) {
    for (const store of [items, attempts])
      ignoreError(change.type === 'clear' ? store.clear() : store.delete(change.key));
  }

  const { after, changed } = query;
  const newer = after !== undefined && IDBKeyRange.lowerBound(after, true);
  const reads = Promise.all([
    newer ? items.getAll(newer) : [],
    newer ? attempts.getAll(newer) : [],
    Promise.all(changed.map((key) => items.getKey(key))),
    Promise.all(changed.map((key) => attempts.get(key))),
  ]);
  ignoreError(reads);
  transaction.commit();
  // A full quota shows only here, after every request has succeeded.
  await transaction.done;
  const [added, attemptsOfAdded, found, attemptsOfChanged] = await reads;
  return {
    added: added as StoredItem[],
    removed: changed.filter((_, index) => found[index] === undefined),
    attempts: [...attemptsOfAdded, ...attemptsOfChanged.filter((value) => !!value)],
  };
}

export function storageError(cause: unknown): TabsError {
  return new TabsError('storage', `The outbox can't use IndexedDB. ${String(cause)}`, { cause });
}
