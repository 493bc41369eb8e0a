import { TabsError } from '../tabs-error.js';
import { openDatabase, storageError, transact, type Change, type Database, type NewItem } from './database.js';
import { Entries } from './entries.js';
import type { OutboxEntry } from './outbox-entry.js';

// An item's `id` is its public name. Its `key` is its number in IndexedDB.

/** The keys of the items that were removed or whose attempts changed, or `'all'`. An empty list means new items. */
export type Changed = readonly number[] | 'all';

interface Addition extends NewItem {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

interface StoreListener {
  /** `entries` may have changed. */
  updated(): void;
  /** This tab has written to the database, and the others should read it. */
  wrote(changed: Changed): void;
  /** The connection is gone, and what is stored may be different. */
  lost(): void;
}

/** The stored queue as one tab uses it. Operations run one at a time, in order, and each brings `entries` up to date. */
export class Store<Item> {
  readonly entries = new Entries<Item>();
  readonly #name: string;
  readonly #limit: number;
  readonly #listener: StoreListener;
  #database: Database | undefined;
  #lastOperation: Promise<unknown> = Promise.resolve();
  /** Consecutive calls of `add` that haven't started. They share one transaction. */
  #batch: Addition[] | undefined;
  /** A read that hasn't started yet. */
  #refresh: Promise<void> | undefined;
  /** The keys that the next read must cover. */
  #stale: Set<number> | 'all' = new Set();
  /** Whether the next read must look for new items. In Chromium, that query slows down as items are removed. */
  #mayHaveNew = false;

  constructor(name: string, limit: number, listener: StoreListener) {
    this.#name = name;
    this.#limit = limit;
    this.#listener = listener;
  }

  refresh(changed?: Changed): Promise<void> {
    if (changed) this.#markStale(changed);
    return (this.#refresh ??= this.#enqueue(() => {
      this.#refresh = undefined;
      return this.#withConnection(() => this.#sync());
    }));
  }

  /** Resolves to the entry to send next, having checked that no other tab has just removed it. */
  next(): Promise<OutboxEntry<Item> | undefined> {
    return this.#run(async () => {
      const { entries } = this;
      for (;;) {
        const id = entries.next?.id;
        this.#markStale(id === undefined ? [] : [entries.keyOf(id)!]);
        await this.#sync();
        if (entries.next?.id === id) return entries.next;
      }
    });
  }

  add(item: NewItem): Promise<void> {
    if (!this.#batch) {
      const batch: Addition[] = [];
      void this.#enqueue(() => {
        if (this.#batch === batch) this.#batch = undefined;
        return this.#addAll(batch);
      });
      this.#batch = batch;
    }
    return new Promise((resolve, reject) => this.#batch!.push({ ...item, resolve, reject }));
  }

  setAttempts(id: string, attempts: number, failed: boolean): Promise<boolean> {
    return this.#change(id, (key) => ({ type: 'attempts', key, attempts, failed }));
  }

  remove(id: string): Promise<boolean> {
    return this.#change(id, (key) => ({ type: 'remove', key }));
  }

  clear(): Promise<void> {
    return this.#run(() => this.#sync({ type: 'clear' }));
  }

  /** Closes the connection once the operations so far have finished. */
  close(): void {
    void this.#enqueue(() => this.#disconnect());
  }

  /** Applies a change to the item with this id, and resolves to whether there is such an item. */
  #change(id: string, describe: (key: number) => Change): Promise<boolean> {
    return this.#run(async () => {
      // Another tab may have added it a moment ago.
      if (!this.entries.get(id)) {
        this.#markStale([]);
        await this.#sync();
      }
      const key = this.entries.keyOf(id);
      if (key !== undefined) await this.#sync(describe(key));
      return key !== undefined;
    });
  }

  async #addAll(batch: Addition[]): Promise<void> {
    try {
      await this.#withConnection(() => this.#addWithinLimit(batch));
    } catch (error) {
      if (batch.length === 1) return batch[0]!.reject(error);
      // The error may be due to one item, such as one that is too large for the quota. So each item is tried alone.
      for (const addition of batch) await this.#addAll([addition]);
    }
  }

  async #addWithinLimit(batch: Addition[]): Promise<void> {
    const { entries } = this;
    // A transaction may have been committed although its connection was lost.
    const missing = batch.filter(({ id }) => !entries.get(id));
    const items = missing.slice(0, Math.max(0, this.#limit - entries.list.length));
    if (items.length) await this.#sync({ type: 'add', items });

    // Another tab may have taken the last places at the same moment.
    const beyondLimit = new Set(entries.list.slice(this.#limit).map(({ id }) => id));
    for (const { id } of items) {
      if (beyondLimit.has(id) && entries.get(id)) await this.#sync({ type: 'remove', key: entries.keyOf(id)! });
    }
    const refused = new Set(missing.filter(({ id }, index) => index >= items.length || beyondLimit.has(id)));
    for (const addition of batch) {
      if (!refused.has(addition)) addition.resolve();
      else addition.reject(new TabsError('queue-full', `The outbox is full: its limit is ${this.#limit} items`));
    }
  }

  #run<R>(operation: () => Promise<R>): Promise<R> {
    return this.#enqueue(() => this.#withConnection(operation));
  }

  #enqueue<R>(operation: () => R | Promise<R>): Promise<R> {
    const result = this.#lastOperation.then(operation);
    this.#lastOperation = result.catch(() => {});
    this.#batch = undefined;
    return result;
  }

  /** Runs `operation` with an open connection, and once more with a new one if it fails: Safari drops connections. */
  async #withConnection<R>(operation: () => Promise<R>, mayRetry = true): Promise<R> {
    try {
      if (!this.#database) await this.#connect();
      return await operation();
    } catch (cause) {
      if ((cause as Error | null)?.name === 'QuotaExceededError') throw storageError(cause);
      this.#disconnect();
      if (mayRetry) return this.#withConnection(operation, false);
      throw storageError(cause);
    }
  }

  async #connect(): Promise<void> {
    this.#database = await openDatabase(this.#name, () => {
      this.#disconnect();
      this.#listener.lost();
    });
    // It may be a new database, in which the old keys mean other items.
    this.#markStale('all');
    await this.#sync();
  }

  #disconnect(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #markStale(changed: Changed): void {
    if (changed === 'all') this.#stale = 'all';
    else if (!changed.length) this.#mayHaveNew = true;
    else if (this.#stale !== 'all') for (const key of changed) this.#stale.add(key);
  }

  /** Makes `change`, if there is one, and reads what this and other tabs have changed. */
  async #sync(change?: Change): Promise<void> {
    const changed = change?.type === 'clear' ? 'all' : change && 'key' in change ? [change.key] : [];
    if (change) this.#markStale(changed);
    const after = this.#mayHaveNew ? this.entries.lastKey : undefined;
    const stale = this.#stale === 'all' ? 'all' : [...this.#stale];
    this.#stale = new Set();
    this.#mayHaveNew = false;
    const query = stale === 'all' ? { after: 0, changed: [] } : { after, changed: stale };
    try {
      const reading = transact(this.#database!, change, query);
      // The other tabs are notified now as well as afterwards, because this tab may not live to see the commit.
      if (change) this.#listener.wrote(changed);
      this.entries[stale === 'all' ? 'replace' : 'update'](await reading);
    } catch (error) {
      this.#markStale(stale);
      this.#mayHaveNew = true;
      throw error;
    }
    if (change) this.#listener.wrote(changed);
    this.#listener.updated();
  }
}
