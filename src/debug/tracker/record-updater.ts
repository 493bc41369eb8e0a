import type { Subscription } from 'rxjs';
import { EMPTY_CONTEXT, type ContextStack } from './context.js';
import type { Registration, SubscriptionRecord, Watcher } from './records.js';

/**
 * Updates each record when its subscription ends or is garbage-collected, and notifies the watchers. The callbacks are
 * made in separate methods so that they hold no reference to the subscription.
 */
export class RecordUpdater {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #contexts: ContextStack;
  readonly #onCollected = new FinalizationRegistry<() => void>((callback) => callback());

  constructor(watchers: ReadonlySet<Watcher>, contexts: ContextStack) {
    this.#watchers = watchers;
    this.#contexts = contexts;
  }

  announce(record: SubscriptionRecord, audience?: Watcher[]): void {
    this.#notify((watcher) => watcher.subscribed(record), audience);
  }

  /** Announces the record of a resource to the watchers that track it, and returns the function that ends it. */
  startResource(record: SubscriptionRecord, audience: Watcher[], handle: unknown): () => void {
    this.announce(record, audience);
    this.#notify((watcher) => watcher.connected?.(record, handle), audience);
    return this.#createTeardown(record);
  }

  /** Starts watching for the end of `subscription`. Call it once the subscription has connected, or has failed to. */
  watchEnd(subscription: Subscription, record: SubscriptionRecord, handle: object = subscription): void {
    subscription.add(this.#createTeardown(record));
    if (subscription.closed) return;
    this.#onCollected.register(subscription, this.#createCollectedCallback(record));
    this.#notify((watcher) => watcher.connected?.(record, handle));
  }

  /** Like `watchEnd`, for a subscription that an operator of `record` has made. */
  watchInnerEnd(subscription: Subscription, record: SubscriptionRecord, inner: Registration): void {
    subscription.add(this.#createTeardown(record, inner));
  }

  markOutlivedScope(record: SubscriptionRecord): void {
    record.outlivedScope = true;
    this.#notify((watcher) => watcher.outlivedScope?.(record));
  }

  #createTeardown(record: SubscriptionRecord, inner?: Registration): () => void {
    return () => {
      if (inner) record.inner.delete(inner);
      // A garbage-collected pipe, as with `weak`, is never disposed. It ends with its last inner subscription.
      const ends = inner ? record.collected && !record.inner.size : true;
      if (ends && record.state === 'open') {
        record.state = 'ended';
        this.#notify((watcher) => watcher.ended?.(record));
      }
      if (record.state === 'ended' && !record.inner.size) this.#notify((watcher) => watcher.released(record));
    };
  }

  #createCollectedCallback(record: SubscriptionRecord): () => void {
    const isPipe = record.inner.size > 0;
    return () => {
      record.collected = true;
      if (isPipe && !record.inner.size && record.state === 'open') this.#createTeardown(record)();
    };
  }

  #notify(notify: (watcher: Watcher) => void, audience = [...this.#watchers]): void {
    this.#contexts.within(EMPTY_CONTEXT, () => audience.forEach(notify));
  }
}
