import { deleteDB, openDB, type DBSchema, type IDBPDatabase, type IDBPTransaction } from 'idb';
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
export type Transaction = IDBPTransaction<Schema, ('items' | 'attempts')[], 'readwrite'>;

/** @param onLost Called when the browser closes the connection, or another page deletes or upgrades the database. */
export async function openDatabase(name: string, onLost: (database: Database) => void): Promise<Database> {
  const fullName = `belfry/outbox/${name}`;
  const database = await openDB<Schema>(fullName, VERSION, {
    upgrade(created, _from, _to, { done }) {
      // If the upgrade fails, as with a full quota, `openDB` rejects too.
      done.catch(() => {});
      created.createObjectStore('items', { keyPath: 'key', autoIncrement: true });
      created.createObjectStore('attempts', { keyPath: 'key' });
    },
    blocking() {
      database.close();
      onLost(database);
    },
    terminated: () => onLost(database),
  });
  if (database.objectStoreNames.length) return database;

  // Another script has created an empty database by opening it first. An upgrade would shut out the released versions,
  // so it is deleted. That is requested before closing, so it can't hit a new database that another tab has filled.
  const deletion = deleteDB(fullName);
  database.close();
  await deletion;
  return openDatabase(name, onLost);
}

export function storageError(cause: unknown, problem = "The outbox can't use IndexedDB"): TabsError {
  return new TabsError('storage', `${problem}. ${String(cause)}`, { cause });
}

/** The name of a `DOMException`, such as `QuotaExceededError`. */
export function nameOf(error: unknown): string | undefined {
  return (error as Error | null | undefined)?.name;
}
