import type { Subscription } from 'rxjs';
import { NOBODY, type Contexts } from './context.js';
import type { Attachment, SubscriptionRecord, Watcher } from './records.js';

/** Keeps each record in step with its subscription, and tells the watchers. Its closures hold no subscription. */
export class Ledger {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #contexts: Contexts;
  readonly #forgotten = new FinalizationRegistry<() => void>((forget) => forget());

  constructor(watchers: ReadonlySet<Watcher>, contexts: Contexts) {
    this.#watchers = watchers;
    this.#contexts = contexts;
  }

  enter(record: SubscriptionRecord): void {
    this.#tell((watcher) => watcher.subscribed(record));
  }

  /** Follows `subscription` to its end, now that it has connected or failed to. */
  follow(subscription: Subscription, record: SubscriptionRecord): void {
    subscription.add(this.#finalizer(record));
    if (subscription.closed) return;
    this.#forgotten.register(subscription, this.#collector(record));
    this.#tell((watcher) => watcher.settled?.(record));
  }

  followPart(subscription: Subscription, record: SubscriptionRecord, part: Attachment): void {
    subscription.add(this.#finalizer(record, part));
  }

  markSurvivor(record: SubscriptionRecord): void {
    record.survived = true;
    this.#tell((watcher) => watcher.survived?.(record));
  }

  #finalizer(record: SubscriptionRecord, part?: Attachment): () => void {
    return () => {
      if (part) record.parts.delete(part);
      // A collected pipe, as behind `weak`, is never disposed. It ends with its last part.
      const ends = part ? record.collected && !record.parts.size : true;
      if (ends && record.state === 'open') {
        record.state = 'ended';
        this.#tell((watcher) => watcher.ended?.(record));
      }
      if (record.state === 'ended' && !record.parts.size) this.#tell((watcher) => watcher.gone(record));
    };
  }

  #collector(record: SubscriptionRecord): () => void {
    const isPipe = record.parts.size > 0;
    return () => {
      record.collected = true;
      if (isPipe && !record.parts.size && record.state === 'open') this.#finalizer(record)();
    };
  }

  #tell(notify: (watcher: Watcher) => void): void {
    this.#contexts.within(NOBODY, () => [...this.#watchers].forEach(notify));
  }
}
