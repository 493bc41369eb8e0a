import { onAbort } from '../../lifetime/abort.js';
import { TabsError } from '../tabs-error.js';
import { Connection } from './connection.js';
import type { Database, NewItem } from './database.js';
import type { Attempts, Entries } from './entries.js';
import type { OutboxEntry } from './outbox-entry.js';
import { Recovery } from './recovery.js';
import { Replica, type Changed, type ReplicaListener } from './replica.js';
import type { Change } from './transactions.js';

interface Addition extends NewItem {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

interface StoreListener<Item> extends ReplicaListener<Item> {
  /** `refresh` has failed. */
  readFailed(error: unknown): void;
}

/** The stored queue as one tab uses it. Operations run one at a time, in order, and each brings `entries` up to date. */
export class Store<Item> {
  readonly entries: Entries<Item>;
  readonly #limit: number;
  readonly #lifetime: AbortSignal;
  readonly #listener: StoreListener<Item>;
  readonly #connection: Connection;
  readonly #replica: Replica<Item>;
  readonly #recovery: Recovery;
  #lastOperation: Promise<unknown> = Promise.resolve();
  /** Consecutive calls of `add` that haven't started. They share one transaction. */
  #batch: Addition[] | undefined;
  /** A read that hasn't started yet. */
  #refresh: Promise<void> | undefined;

  /** When `lifetime` aborts, the operations so far finish, and the connection is closed. */
  constructor(name: string, limit: number, lifetime: AbortSignal, listener: StoreListener<Item>) {
    this.#limit = limit;
    this.#lifetime = lifetime;
    this.#listener = listener;
    this.#replica = new Replica(listener);
    this.entries = this.#replica.entries;
    this.#recovery = new Recovery(lifetime, () => this.#repair());
    this.#connection = new Connection(name, lifetime, {
      // It may be a new database, in which the old keys mean other items.
      opened: (database) => this.#read(database, 'all'),
      lost: () => void (lifetime.aborted || this.refresh(['all'])),
    });
    onAbort(lifetime, () => void this.#enqueue(() => {}));
  }

  /** Reads what other tabs have changed. It never rejects. */
  refresh(changes: readonly Changed[]): Promise<void> {
    for (const changed of changes) {
      this.#replica.markUnread(changed);
      // What another tab has written for an item is newer than what this tab failed to write.
      if (typeof changed === 'number') this.entries.unsaved.delete(this.entries.idOf(changed)!);
    }
    return (this.#refresh ??= this.#enqueue(() => {
      this.#refresh = undefined;
      return this.#connection.use((database) => this.#replica.read(database));
    }).catch((error: unknown) => {
      this.#listener.readFailed(error);
      this.#recovery.fail(error);
    }));
  }

  /**
   * Resolves to the entry to send next, having checked that no other tab has just removed it.
   * If it rejects, the error has been reported, and the listener is notified when storage works again.
   */
  async next(): Promise<OutboxEntry<Item> | undefined> {
    const { entries } = this;
    try {
      return await this.#run(async (database) => {
        // Only the sender deletes what the browser has lost, because it may still have a copy that other tabs lack.
        for (const key of this.#replica.lostKeys.splice(0)) {
          await this.#replica.write(database, { type: 'remove', key }).catch(() => {});
        }
        for (;;) {
          const id = entries.next?.id;
          await this.#read(database, entries.keyOf(id) ?? 'added');
          if (entries.next?.id === id) return entries.next;
        }
      });
    } catch (error) {
      this.#recovery.fail(error);
      throw error;
    }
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

  setAttempts(id: string, attempts: Attempts): Promise<boolean> {
    return this.#change(id, (key) => ({ type: 'attempts', key, ...attempts }));
  }

  remove(id: string): Promise<boolean> {
    return this.#change(id, (key) => ({ type: 'remove', key }));
  }

  async clear(): Promise<void> {
    await this.#run((database) => this.#replica.write(database, { type: 'clear' }));
  }

  /** Like `setAttempts`, but if the write fails, this tab goes by `attempts` anyway, and stores them later. */
  async recordAttempts(id: string, attempts: Attempts): Promise<void> {
    try {
      await this.setAttempts(id, attempts);
    } catch (error) {
      this.entries.keepUnsaved(id, attempts);
      this.#listener.updated([]);
      this.#recovery.fail(error);
    }
  }

  /**
   * Removes an item that has been sent, and calls `onRemoved` unless another tab has removed it first.
   * If the write fails, this tab skips the item, and removes it later.
   */
  async recordSent(id: string, onRemoved: () => void): Promise<void> {
    try {
      if (await this.remove(id)) onRemoved();
    } catch (error) {
      this.entries.undeleted.set(id, onRemoved);
      this.#recovery.fail(error);
    }
  }

  /** Repeats the reads and writes that have failed with no caller to repeat them. */
  async #repair(): Promise<void> {
    const { undeleted, unsaved } = this.entries;
    await this.#run((database) => this.#read(database, 'added'));
    for (const [id, onRemoved] of undeleted) {
      if (this.#lifetime.aborted) return;
      if (await this.remove(id)) onRemoved();
      undeleted.delete(id);
    }
    for (const id of [...unsaved.keys()]) {
      if (this.#lifetime.aborted) return;
      // The attempts are looked up when the write begins, since `retry` may reset them before that.
      const isStored = await this.#change(id, (key) => {
        const attempts = unsaved.get(id);
        return attempts && { type: 'attempts', key, ...attempts };
      });
      if (!isStored) unsaved.delete(id);
    }
  }

  /** Applies a change to the item with this id, and resolves to whether there was such an item. */
  #change(id: string, describe: (key: number) => Change | undefined): Promise<boolean> {
    return this.#run(async (database) => {
      // Another tab may have added it a moment ago.
      if (!this.entries.get(id)) await this.#read(database, 'added');
      const key = this.entries.keyOf(id);
      const change = key === undefined ? undefined : describe(key);
      return !!change && this.#replica.write(database, change);
    });
  }

  async #addAll(batch: Addition[]): Promise<void> {
    let hasOpened = false;
    try {
      await this.#connection.use((database) => {
        hasOpened = true;
        return this.#addWithinLimit(database, batch);
      });
    } catch (error) {
      if (batch.length === 1 || !hasOpened) return batch.forEach(({ reject }) => reject(error));
      // The error may be due to one item, such as one that is too large for the quota. So each item is tried alone.
      for (const addition of batch) await this.#addAll([addition]);
    }
  }

  async #addWithinLimit(database: Database, batch: Addition[]): Promise<void> {
    const { entries } = this;
    // A transaction may have been committed although its connection was lost.
    const missing = batch.filter(({ id }) => !entries.get(id));
    const items = missing.slice(0, Math.max(0, this.#limit - entries.list.length));
    if (items.length) await this.#replica.write(database, { type: 'add', items });

    // Another tab may have taken the last places at the same moment.
    const beyondLimit = new Set(entries.list.slice(this.#limit).map(({ id }) => id));
    for (const { id } of items) {
      const key = entries.keyOf(id);
      if (key !== undefined && beyondLimit.has(id)) await this.#replica.write(database, { type: 'remove', key });
    }
    const refused = new Set(missing.filter(({ id }, index) => index >= items.length || beyondLimit.has(id)));
    for (const addition of batch) {
      if (!refused.has(addition)) addition.resolve();
      else addition.reject(new TabsError('queue-full', `The outbox is full: its limit is ${this.#limit} items`));
    }
  }

  #read(database: Database, changed: Changed): Promise<void> {
    this.#replica.markUnread(changed);
    return this.#replica.read(database);
  }

  #run<R>(operation: (database: Database) => Promise<R>): Promise<R> {
    return this.#enqueue(() => this.#connection.use(operation));
  }

  #enqueue<R>(operation: () => R | Promise<R>): Promise<R> {
    const result = this.#lastOperation.then(operation);
    const closeIfLast = (): void => {
      if (this.#lifetime.aborted && this.#lastOperation === finished) this.#connection.close();
    };
    const finished: Promise<void> = (this.#lastOperation = result.then(closeIfLast, closeIfLast));
    this.#batch = undefined;
    return result;
  }
}
