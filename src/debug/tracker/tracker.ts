import { Subject } from 'rxjs';
import type { Priority } from '../../emitter/handler-list.js';
import { checkFunction, checkLimit, checkOptions } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { EventStream } from '../../stream/event-stream.js';
import { PileDetector, type PileWarning } from './piles.js';
import { watch } from './recorder.js';
import { countBy, liveOf, UNNAMED, type SubscriptionRecord, type Watcher } from './records.js';

export interface LiveSubscription {
  /** The name of the event, or `'(unnamed)'`. */
  name: string;
  /** The `file:line` that subscribed. */
  site: string;
  priority: Priority;
  /** In milliseconds. */
  age: number;
}

export interface SubscriptionChange extends LiveSubscription {
  type: 'subscribe' | 'dispose';
}

export interface TrackerOptions {
  /** Warns when one event has this many subscriptions, of the site that made most. Default: 100 with `onWarning`. */
  warnAt?: number | undefined;
  /** Default: `console.warn`. */
  onWarning?: ((warning: PileWarning) => void) | undefined;
}

/** Knows the subscriptions made since it was created. It keeps none of them alive. */
export class Tracker extends DisposableObject {
  readonly #records = new Set<SubscriptionRecord>();
  readonly #changes = new Subject<SubscriptionChange>();
  readonly #stop: () => void;

  /** Each subscription and disposal. Subscriptions to this stream are not tracked. */
  readonly changes: EventStream<SubscriptionChange>;

  /** @internal */
  constructor({ onWarning, warnAt = onWarning && 100 }: TrackerOptions) {
    super();
    const warn = onWarning ?? (({ message }) => console.warn(message));
    const piles = warnAt ? new PileDetector(warnAt, (warning) => guarded(() => warn(warning))) : undefined;
    const announce = (type: SubscriptionChange['type'], record: SubscriptionRecord): void => {
      if (this.#changes.observed && this.#records.has(record)) this.#changes.next({ type, ...describe(record) });
    };
    const watcher: Watcher = {
      subscribed: (record) => {
        this.#records.add(record);
        announce('subscribe', record);
      },
      settled: (record) => piles?.add(record),
      ended: (record) => {
        piles?.remove(record);
        announce('dispose', record);
      },
      gone: (record) => this.#records.delete(record),
    };
    this.changes = new EventStream((subscriber) => this.#changes.subscribe(subscriber), { owner: watcher });
    this.#stop = watch(watcher);
  }

  /** Each live subscription once, piped or not, the oldest first. */
  live(): LiveSubscription[] {
    return liveOf(this.#records).map(describe);
  }

  /** Throws if any subscription is live, with the sites that made them, the busiest first. */
  assertNone(): void {
    const live = this.live();
    if (!live.length) return;
    const lines = [...countBy(live, ({ site }) => site)]
      .sort(([, a], [, b]) => b - a)
      .map(([site, count]) => {
        const names = [...new Set(live.filter((each) => each.site === site).map(({ name }) => name))];
        const list = names.slice(0, 5).join(', ') + (names.length > 5 ? ', …' : '');
        return `  ${count} × ${site} ${list === UNNAMED ? list : `(${list})`}`;
      });
    throw new Error(
      [`${live.length} ${live.length > 1 ? 'subscriptions are' : 'subscription is'} still live:`, ...lines].join('\n'),
    );
  }

  /** Stops taking in subscriptions, and completes `changes`. `live()` still answers for those it has. */
  dispose(): void {
    this.#stop();
    this.#changes.complete();
  }
}

/**
 * Starts tracking every subscription made through a Belfry stream. A plain RxJS Observable is seen only once it has
 * passed through `stream()`.
 *
 * @example
 * ```ts
 * import { trackSubscriptions } from 'belfry/debug';
 *
 * const tracker = trackSubscriptions({ warnAt: 50 });
 * tracker.assertNone();
 * tracker.dispose();
 * ```
 */
export function trackSubscriptions(options: TrackerOptions = {}): Tracker {
  checkOptions(options, { warnAt: checkLimit, onWarning: checkFunction });
  return new Tracker(options);
}

function describe(record: SubscriptionRecord): LiveSubscription {
  const { event, site, priority, since, parts } = record;
  const named = event.name === undefined ? [...parts].find((part) => part.event.name !== undefined) : record;
  return {
    name: named?.event.name ?? UNNAMED,
    site,
    priority: named?.priority ?? priority,
    age: performance.now() - since,
  };
}
