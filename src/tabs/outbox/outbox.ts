import { EmitterEvent } from '../../emitter/emitter-event.js';
import { EventCore } from '../../emitter/event-core.js';
import { emit } from '../../emitter/raise.js';
import { checkFunction, checkLimit, checkOptions, checkString } from '../../errors/arguments.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import { checkRetry, toRetryPolicy } from '../../retry/backoff.js';
import { captureZone } from '../../zone/zone.js';
import { ReadonlyProperty } from '../../state/readonly-property.js';
import { withServerValue } from '../../state/server-value.js';
import { StoredCell } from '../../state/stored-cell.js';
import { clone } from '../clone.js';
import { checkTakeOverAfter, DEFAULT_TAKE_OVER_AFTER, join } from '../election/join.js';
import type { LeaderContext } from '../election/member.js';
import { randomId } from '../random-id.js';
import { TabsError } from '../tabs-error.js';
import { Deliveries, type Sent } from './deliveries.js';
import type { OutboxEntry } from './outbox-entry.js';
import { Notices, type Notice } from './notices.js';
import { Sender, type SenderOptions } from './sender.js';
import { Store } from './store.js';

export interface OutboxOptions {
  /** The most items that are stored, including failed ones. Default: 10,000. */
  limit?: number | undefined;
  /** What happens when `send` rejects. */
  retry?:
    | {
        /** The shortest wait, in ms. Each wait is random, in a range that doubles with each failure. Default: 500. */
        minDelay?: number | undefined;
        /** The longest wait, in ms. Default: 30,000. */
        maxDelay?: number | undefined;
        /**
         * How many times `send` may reject for one item before the item is marked as failed. Attempts that are made while
         * the browser is offline don't count. Default: no limit.
         */
        maxAttempts?: number | undefined;
        /** Receives what `send` rejected with. If it returns false, the item is marked as failed. Default: always true. */
        // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as for a promise's `catch`
        when?: ((error: any) => boolean) | undefined;
      }
    | undefined;
  /** How long the sending tab may hang before this tab replaces it, in ms. Default: 5,000. */
  takeOverAfter?: number | undefined;
}

/**
 * A queue in IndexedDB that all tabs of an origin share, and that outlives them. One tab at a time calls `send` for
 * each item in order, and removes the item when that resolves. An item may be sent more than once, always with the
 * same `id`.
 *
 * It starts when it is created, so that it sends what an earlier page has stored.
 *
 * @typeParam Item What is stored. It is copied by structured clone.
 * @typeParam Result What `send` resolves to.
 *
 * @example
 * ```ts
 * import { Outbox } from 'belfry/tabs';
 *
 * const outbox = new Outbox<string>('notes:alice', async (text, { id, signal }) => {
 *   const response = await fetch(`/notes/${id}`, { method: 'PUT', body: text, signal });
 *   if (!response.ok) throw new Error(`The server answered ${response.status}`);
 * });
 * await outbox.add('Buy milk');
 * ```
 */
export class Outbox<Item = unknown, Result = unknown> extends DisposableObject {
  readonly #lifetime = new AbortController();
  readonly #inZone = captureZone();
  readonly #items = new StoredCell<readonly OutboxEntry<Item>[]>([], Object.is, 'Outbox.items');
  readonly #sent = Object.assign(new EventCore<Sent<Item, Result>>(), { name: 'Outbox.sent' });
  readonly #notices: Notices;
  /** Missing where there is no IndexedDB. */
  readonly #store: Store<Item> | undefined;
  readonly #deliveries = new Deliveries<Item, Result>();
  /** The calls of `remove` and `clear` that haven't finished. One without an `id` removes all items. */
  readonly #removals = new Set<{ readonly id: string | undefined }>();
  #sender: Sender<Item, Result> | undefined;
  #resolveReady!: () => void;
  #rejectReady!: (error: unknown) => void;

  /**
   * Resolves once `items` shows what is stored. It rejects if the database can't be read, or the outbox is disposed
   * first. Where there is no IndexedDB, as on a server, it resolves at once.
   */
  readonly ready: Promise<void> = new Promise((resolve, reject) => {
    this.#resolveReady = resolve;
    this.#rejectReady = reject;
  });

  /** The stored items in order, the same in every tab. It is empty until `ready` resolves. */
  readonly items: ReadonlyProperty<readonly OutboxEntry<Item>[]> = withServerValue(new ReadonlyProperty(this.#items));

  /**
   * Raised in every tab when an item has been sent, right after it has left `items`. If `result` can't be cloned, as
   * with a `Response`, it is `undefined` in all tabs but the one that sent the item.
   */
  readonly sent: EmitterEvent<{ id: string; item: Item; result: Result }> = new EmitterEvent(this.#sent);

  /**
   * @param name Tabs that use the same name share one queue. Include the user's id, or the next user to log in will
   * send what is left of this user's items.
   * @param send Delivers one item. Its `signal` aborts when the item is removed, or this tab stops being the sender.
   */
  constructor(
    name: string,
    send: (item: Item, context: { id: string; signal: AbortSignal }) => Result | PromiseLike<Result>,
    options: OutboxOptions = {},
  ) {
    super();
    checkString(name, 'name');
    checkFunction(send, 'send');
    checkOptions(options, { limit: checkLimit, retry: checkRetry, takeOverAfter: checkTakeOverAfter });
    const { limit = 10_000, takeOverAfter = DEFAULT_TAKE_OVER_AFTER } = options;
    const policy = toRetryPolicy<unknown>(options.retry);
    this.#notices = new Notices(name);
    // An app need not await `ready`, so its rejection must not count as unhandled.
    this.ready.catch(() => {});
    if (!globalThis.indexedDB) {
      this.#resolveReady();
      return;
    }

    const store = (this.#store = new Store<Item>(name, limit, this.#lifetime.signal, {
      updated: (removed) => this.#update(removed),
      wrote: (changed) => this.#notices.postChange(changed),
      readFailed: this.#rejectReady,
    }));
    // With the same empty array, reading an empty database doesn't notify the subscribers of `items`.
    store.entries.list = this.#items.value;
    const sending: SenderOptions<Item, Result> = {
      send,
      policy,
      isBeingRemoved: (id) => [...this.#removals].some((removal) => (removal.id ?? id) === id),
      onDelivered: ({ id }, result) => {
        this.#deliveries.noteResult(id, result);
        this.#notices.postResult({ type: 'delivered', id, result });
      },
      onSent: ({ id, item }, result) => this.#notices.postResult({ type: 'sent', id, item, result }),
    };
    const lead = (context: LeaderContext<never>): void => {
      this.#sender = new Sender(store, sending, context.signal);
      void this.#sender.run();
    };
    // `listen` begins with a notice that everything has changed, which starts the first read.
    this.#notices.listen(this.#lifetime.signal, (notice) => this.#receive(notice));
    join(`outbox/${name}`, takeOverAfter, { lead }, this.#lifetime.signal);
  }

  /**
   * Stores a copy of `item`, and then resolves to its id. From then on it is sent even if this tab closes.
   * Rejects if the item can't be cloned, the outbox is full, or the browser can't store it.
   */
  async add(item: Item): Promise<string> {
    const store = this.#usableStore();
    if (!store) throw new TabsError('storage', "The outbox can't store the item, because there is no IndexedDB here");
    const id = randomId();
    await store.add({ id, item: clone(item, 'item') });
    return id;
  }

  /**
   * Resets an item's `attempts` and `failed`, and ends the delay before its next attempt.
   * Resolves to whether the item is there.
   */
  async retry(id: string): Promise<boolean> {
    checkString(id, 'id');
    const isStored = await this.#usableStore()?.setAttempts(id, { attempts: 0, failed: false });
    this.#sender?.noteRetry(id);
    return isStored ?? false;
  }

  /** Removes an item, and aborts its `send` if that is under way. Resolves to whether the item was there. */
  async remove(id: string): Promise<boolean> {
    checkString(id, 'id');
    return (await this.#whileRemoving(id, this.#usableStore()?.remove(id))) ?? false;
  }

  /** Removes all items, for all tabs, and aborts a `send` that is under way. */
  async clear(): Promise<void> {
    await this.#whileRemoving(undefined, this.#usableStore()?.clear());
  }

  /** Stops sending in this tab, and completes `items` and `sent`. What is stored stays, and other tabs go on sending it. */
  dispose(): void {
    if (this.#lifetime.signal.aborted) return;
    this.#lifetime.abort();
    this.#rejectReady(closedError());
    this.#items.dispose();
    this.#sent.dispose();
    announceEnd(this);
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#lifetime.signal.aborted, callback);
  }

  #usableStore(): Store<Item> | undefined {
    if (this.#lifetime.signal.aborted) throw closedError();
    return this.#store;
  }

  /** Keeps this tab from sending the item, or any item, from the call on and not only once it has been deleted. */
  async #whileRemoving<R>(id: string | undefined, deletion: Promise<R> | undefined): Promise<R | undefined> {
    const removal = { id };
    this.#removals.add(removal);
    this.#sender?.recheck();
    try {
      return await deletion;
    } finally {
      this.#removals.delete(removal);
    }
  }

  #update(removed: readonly OutboxEntry<Item>[]): void {
    if (this.#lifetime.signal.aborted) return;
    const { entries } = this.#store!;
    this.#resolveReady();
    this.#sender?.recheck();
    this.#deliveries.noteRemoved(removed);
    this.#inZone(() => {
      this.#items.set(entries.list);
      for (const sent of this.#deliveries.takeDue(entries)) emit(this.#sent, sent);
    });
  }

  #receive(notice: Notice): void {
    if (this.#lifetime.signal.aborted) return;
    const store = this.#store!;
    if (notice.type === 'changed') {
      void store.refresh(notice.changes);
      for (const key of notice.changes) if (typeof key === 'number') this.#sender?.noteRetry(store.entries.idOf(key));
    } else if (notice.type === 'delivered') {
      this.#deliveries.noteResult(notice.id, notice.result as Result);
    } else {
      this.#deliveries.add({ id: notice.id, item: notice.item as Item, result: notice.result as Result });
      // The event waits for the operations before it, so that it never precedes the result of the item's `add`.
      void store.refresh([]).then(() => this.#update([]));
    }
  }
}

function closedError(): TabsError {
  return new TabsError('closed', 'The outbox has been disposed');
}
