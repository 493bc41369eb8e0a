import { report } from '../../errors/report.js';
import { allowsRetry, backoff, type RetryPolicy } from '../../retry/backoff.js';
import { wakings } from '../../retry/wake.js';
import { after } from '../../zone/zone.js';
import { Sink } from '../../stream/sink.js';
import { clone } from '../clone.js';
import { checkScopes } from '../page.js';
import { storageError } from './database.js';
import { findLostBlob } from './lost-blob.js';
import type { OutboxEntry } from './outbox-entry.js';
import type { Store } from './store.js';

export interface SenderOptions<Item, Result> {
  readonly send: (item: Item, context: { id: string; signal: AbortSignal }) => Result | PromiseLike<Result>;
  readonly policy: RetryPolicy<unknown>;
  /** Whether `remove` or `clear` has been called for this item in this tab, and hasn't finished. */
  readonly isBeingRemoved: (id: string) => boolean;
  /** `send` has resolved. */
  readonly onDelivered: (entry: OutboxEntry<Item>, result: Result) => void;
  /** This tab has then removed the item. */
  readonly onSent: (entry: OutboxEntry<Item>, result: Result) => void;
}

type Outcome<Result> = { readonly result: Result } | { readonly error: unknown };

/** Sends the stored items one by one, in the tab that leads, until `signal` aborts. */
export class Sender<Item, Result> {
  readonly #store: Store<Item>;
  readonly #options: SenderOptions<Item, Result>;
  readonly #signal: AbortSignal;
  #wake: (() => void) | undefined;
  /** The latest item that was rejected while offline. Such rejections aren't stored, but the waits still grow. */
  #offline: { readonly id: string; readonly retries: number } | undefined;

  constructor(store: Store<Item>, options: SenderOptions<Item, Result>, signal: AbortSignal) {
    this.#store = store;
    this.#options = options;
    this.#signal = signal;
    signal.addEventListener('abort', () => this.recheck());
  }

  /** Makes the sender check whether what it waits for has happened. */
  recheck(): void {
    this.#wake?.();
  }

  /** `retry` may have been called for this item. While offline, that leaves its stored attempts as they are. */
  noteRetry(id: string | undefined): void {
    if (this.#offline?.id !== id) return;
    this.#offline = undefined;
    this.recheck();
  }

  async run(): Promise<void> {
    while (!this.#signal.aborted) {
      try {
        const entry = await this.#store.next();
        if (entry) await this.#deliver(entry);
        await this.#until(() => this.#store.entries.next);
      } catch {
        // The store has reported the error. Its next successful read ends this wait.
        if (!this.#signal.aborted) await this.#nextRecheck();
      }
    }
  }

  async #deliver(entry: OutboxEntry<Item>): Promise<void> {
    const wasOffline = isOffline();
    const outcome = await this.#attempt(entry);
    if (!outcome) return;
    if ('error' in outcome) return this.#handleRejection(entry, outcome.error, wasOffline || isOffline());
    this.#options.onDelivered(entry, outcome.result);
    await this.#store.recordSent(entry.id, () => this.#options.onSent(entry, outcome.result));
  }

  async #handleRejection({ id, item }: OutboxEntry<Item>, error: unknown, madeOffline: boolean): Promise<void> {
    const store = this.#store;
    const lost = await findLostBlob(item);
    if (lost) report(storageError(lost, `A Blob in item ${id} of the outbox can't be read, so the item has failed`));
    const mayRetry = !lost && allowsRetry(this.#options.policy, error);
    // `retry.when` may have disposed the outbox, and a write would then open the database again.
    if (this.#signal.aborted) return;
    if (mayRetry && madeOffline) return this.#waitOffline(id);

    const attempts = (store.entries.get(id)?.attempts ?? 0) + 1;
    const failed = !mayRetry || attempts >= this.#options.policy.maxAttempts;
    const recording = store.recordAttempts(id, { attempts, failed });
    if (failed) return recording;
    // The pause starts before the attempt is recorded, so that it doesn't miss the browser coming online meanwhile.
    let recorded = false;
    const isOutdated = (): boolean => store.entries.next?.id !== id || store.entries.next.attempts !== attempts;
    await Promise.all([
      this.#pause(attempts - 1, () => recorded && isOutdated()),
      recording.then(() => {
        recorded = true;
        this.recheck();
      }),
    ]);
  }

  async #waitOffline(id: string): Promise<void> {
    // The browser may have come online during the attempt.
    if (!isOffline()) return;
    const retries = this.#offline?.id === id ? this.#offline.retries + 1 : 0;
    this.#offline = { id, retries };
    await this.#pause(retries, () => !this.#offline || this.#store.entries.next?.id !== id);
  }

  /** Calls `send`. Resolves to nothing if the item is removed or this tab steps down first. */
  async #attempt({ id, item }: OutboxEntry<Item>): Promise<Outcome<Result> | undefined> {
    const { send, isBeingRemoved } = this.#options;
    const isRemoved = (): boolean => !this.#store.entries.get(id) || isBeingRemoved(id);
    // A tab that has hung may not have heard yet of a logout that disposes this outbox.
    checkScopes();
    if (this.#signal.aborted || isRemoved()) return;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let outcome: Outcome<Result> | undefined;
    this.#signal.addEventListener('abort', abort);
    // `send` gets a copy, so that it can't change what `items` shows or what the next attempt sends.
    void new Promise<Result>((resolve) => resolve(send(clone(item, 'item'), { id, signal: controller.signal })))
      .then(
        (result) => (outcome = { result }),
        (error: unknown) => (outcome = { error }),
      )
      .then(() => this.recheck());
    await this.#until(() => outcome ?? isRemoved());
    this.#signal.removeEventListener('abort', abort);
    if (!outcome) abort();
    // A rejection that the abort has caused is no failed attempt.
    return controller.signal.aborted ? undefined : outcome;
  }

  /** Waits before retry number `retries + 1`, or until the browser comes online or `isOver` returns true. */
  async #pause(retries: number, isOver: () => boolean): Promise<void> {
    let isDue = false;
    const end = (): void => {
      isDue = true;
      this.recheck();
    };
    const sink = new Sink({ next: end });
    sink.add(after(backoff(retries, this.#options.policy), end));
    wakings().subscribe(sink);
    await this.#until(() => isDue || isOver());
    sink.dispose();
  }

  async #until(condition: () => unknown): Promise<void> {
    while (!this.#signal.aborted && !condition()) await this.#nextRecheck();
  }

  #nextRecheck(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }
}

/** Node has a `navigator` without `onLine`. */
function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}
