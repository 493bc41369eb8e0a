import type { Database, NewItem, StoredAttempts, StoredItem, Transaction } from './database.js';

// In each transaction, all requests are made in one task and committed at once, because a tab that froze or hung
// between two requests would block the database for every tab.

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

export interface UnreadableItem {
  readonly key: number;
  readonly error: unknown;
}

export interface Reading {
  readonly added: StoredItem[];
  readonly removed: number[];
  readonly attempts: StoredAttempts[];
}

/** Writes and then reads, in one transaction. `found` is whether the item that `change` names was there. */
export async function transact(
  database: Database,
  change: Change | undefined,
  { after, changed }: Query,
): Promise<Reading & { found: boolean }> {
  const transaction = begin(database, change ? 'readwrite' : 'readonly');
  const items = transaction.objectStore('items');
  const attempts = transaction.objectStore('attempts');

  const keyBefore = change && 'key' in change ? ignoreError(items.getKey(change.key)) : undefined;
  if (change?.type === 'add') {
    for (const { id, item } of change.items) void ignoreError(items.add({ id, item }));
  } else if (change?.type === 'attempts') {
    void ignoreError(attempts.put({ key: change.key, attempts: change.attempts, failed: change.failed }));
  } else if (change) {
    for (const store of [items, attempts])
      void ignoreError(change.type === 'clear' ? store.clear() : store.delete(change.key));
  }

  const newer = after !== undefined && keysAfter(after);
  const reads = Promise.all([
    newer ? items.getAll(newer) : [],
    newer ? attempts.getAll(newer) : [],
    Promise.all(changed.map((key) => items.getKey(key))),
    Promise.all(changed.map((key) => attempts.get(key))),
  ]);
  void ignoreError(reads);
  transaction.commit();
  // A full quota shows only here, after every request has succeeded.
  await transaction.done;
  const [added, attemptsOfAdded, keys, attemptsOfChanged] = await reads;
  return {
    added: added.map(toStoredItem),
    removed: changed.filter((_, index) => keys[index] === undefined),
    attempts: [
      ...attemptsOfAdded.filter((value) => !!value),
      ...changed.map((key, index) => attemptsOfChanged[index] ?? { key, attempts: 0, failed: false }),
    ],
    found: (await keyBefore) !== undefined,
  };
}

/** Reads all items that can be read. A browser keeps a large item in a file of its own, which can get lost. */
export async function readAll(database: Database): Promise<Reading & { unreadable: UnreadableItem[] }> {
  const unreadable: UnreadableItem[] = [];
  // The shortcuts of idb, such as `database.getAll`, leave an unhandled rejection behind when they fail.
  const transaction = (): Transaction => begin(database, 'readonly');

  // One unreadable item fails a whole request, so a range that fails is read again in halves.
  async function read(keys: number[]): Promise<StoredItem[]> {
    try {
      const range = IDBKeyRange.bound(keys[0], keys.at(-1));
      return (await transaction().objectStore('items').getAll(range)).map(toStoredItem);
    } catch (error) {
      if (keys.length > 1) return [...(await read(keys.splice(0, keys.length >> 1))), ...(await read(keys))];
      // If it is the connection that has failed, this throws too, and the item isn't blamed.
      await transaction().objectStore('items').getKey(keys[0]!);
      unreadable.push({ key: keys[0]!, error });
      return [];
    }
  }

  try {
    return { ...(await transact(database, undefined, { after: 0, changed: [] })), unreadable };
  } catch {
    const keys = await transaction().objectStore('items').getAllKeys(keysAfter(0));
    const added = keys.length ? await read(keys) : [];
    const attempts = (await transaction().objectStore('attempts').getAll()).filter((value) => !!value);
    return { added, removed: [], attempts, unreadable };
  }
}

function begin(database: Database, mode: 'readonly' | 'readwrite'): Transaction {
  const transaction = database.transaction(['items', 'attempts'], mode as 'readwrite');
  void ignoreError(transaction.done);
  return transaction;
}

/** A request that fails aborts its transaction and fails the other requests, of which one error is enough. */
function ignoreError<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** The upper bound leaves out keys that aren't numbers. */
function keysAfter(key: number): IDBKeyRange {
  return IDBKeyRange.bound(key, Infinity, true);
}

/** Chromium returns `null` for a record that it can't deserialize. */
function toStoredItem(record: NewItem | null): StoredItem {
  if (typeof record?.id !== 'string') throw new TypeError('The record has no id');
  return record as StoredItem;
}
