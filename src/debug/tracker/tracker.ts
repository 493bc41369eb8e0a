import { Subject } from 'rxjs';
import type { Priority } from '../../emitter/handler-list.js';
import { checkBoolean, checkFunction, checkLimit, checkOptions } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { PileDetector, warnOnConsole, type PileWarning } from './piles.js';
import { watch } from './recorder.js';
import {
  countBy,
  hasOutlived,
  isListed,
  liveOf,
  namedPlaceOf,
  UNNAMED,
  type SubscriptionRecord,
  type Watcher,
} from './records.js';

export interface LiveSubscription {
  /** The name of the event, or `'(unnamed)'`. */
  name: string;
  /** The `file:line` that subscribed; `file:line:column` in minified code that has no source map. */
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
  /**
   * Gets each subscription that was made while the setup of a `Lifecycle`, `useScope`, `useElement` or
   * `ScopeController` ran, and is still live once that scope has ended. In a browser, it waits for the source map.
   */
  onOutlived?: ((subscription: { name: string; site: string }) => void) | undefined;
  /** Also tracks plain RxJS subscriptions, by wrapping `Observable.prototype.subscribe` until disposal. */
  rxjs?: boolean | undefined;
}

/** Knows the subscriptions made since it was created. It keeps none of them alive. */
export class Tracker extends DisposableObject {
  readonly #records = new Set<SubscriptionRecord>();
  readonly #changes = new Subject<SubscriptionChange>();
  readonly #rxjs: boolean;
  readonly #stop: () => void;

  /** Each subscription and disposal. Subscriptions to this stream are not tracked. */
  readonly changes: EventStream<SubscriptionChange>;

  /**
   * @param eager Reads each source map as soon as its script subscribes, before an edit can replace it.
   * @internal
   */
  constructor({ onWarning, warnAt = onWarning && 100, onOutlived, rxjs = false }: TrackerOptions, eager: boolean) {
    super();
    this.#rxjs = rxjs;
    const warn = onWarning ? (warning: PileWarning) => onWarning(warning) : warnOnConsole;
    const piles = warnAt ? new PileDetector(warnAt, (warning, site) => guarded(() => warn(warning, site))) : undefined;
    // Whose call a plain subscription is may take a source map to tell. All else is known at once.
    const whenKnown = ({ site }: SubscriptionRecord, action: () => void): void =>
      rxjs ? site.whenResolved(action) : action();
    const announced = new WeakSet<SubscriptionRecord>();
    const announce = (type: SubscriptionChange['type'], record: SubscriptionRecord): void => {
      if (this.#changes.observed) this.#changes.next({ type, ...describe(record) });
    };
    const watcher: Watcher = {
      rxjs,
      outlived: !!onOutlived,
      subscribed: (record) => {
        this.#records.add(record);
        if (eager && !record.site.resolved) void record.site.resolve();
        if (!isListed(record, rxjs)) return;
        announced.add(record);
        announce('subscribe', record);
      },
      settled: (record) => {
        if (piles) whenKnown(record, () => isListed(record, rxjs) && piles.add(record));
      },
      survived: (record) => {
        if (!onOutlived || !this.#records.has(record)) return;
        const { name } = describe(record);
        record.site.whenResolved(() => {
          if (hasOutlived(record) && isListed(record, rxjs))
            guarded(() => onOutlived({ name, site: record.site.label }));
        });
      },
      ended: (record) => {
        if (piles) whenKnown(record, () => piles.remove(record));
        if (announced.has(record)) announce('dispose', record);
      },
      gone: (record) => this.#records.delete(record),
    };
    this.changes = toStream(this.#changes, { owner: watcher });
    this.#stop = watch(watcher);
  }

  /** Each live subscription once, piped or not, the oldest first. */
  live(): LiveSubscription[] {
    return this.#list(liveOf(this.#records));
  }

  /**
   * In a browser, waits until `live()` and `assertNone()` give the lines of your source files, as far as source maps
   * tell. It never rejects. Call it before `dispose()`, as no map is fetched while diagnostics are off.
   */
  async resolveSites(): Promise<void> {
    await resolveAll(this.#records);
  }

  /** Throws if any subscription is live, with the sites that made them, the busiest first. */
  assertNone(): void {
    throwIfAny(this.live());
  }

  /** Stops taking in subscriptions, and completes `changes`. `live()` still answers for those it has. */
  dispose(): void {
    this.#stop();
    this.#changes.complete();
  }

  /**
   * Disposes, and throws for what is live now: at once, unless there are source maps to wait for.
   * @internal
   */
  conclude(): Promise<void> | undefined {
    const live = liveOf(this.#records);
    const finish = (): undefined => {
      this.dispose();
      throwIfAny(this.#list(live));
    };
    const canJudge = !this.#list(live).length || live.every(({ site }) => site.resolved);
    return canJudge ? finish() : resolveAll(live).then(finish);
  }

  #list(records: SubscriptionRecord[]): LiveSubscription[] {
    return records.filter((record) => isListed(record, this.#rxjs)).map(describe);
  }
}

/**
 * Starts tracking every subscription made through a Belfry stream. A plain RxJS Observable is seen with
 * `{ rxjs: true }`, or once it has passed through `stream()`.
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
  checkOptions(options, {
    warnAt: checkLimit,
    onWarning: checkFunction,
    onOutlived: checkFunction,
    rxjs: checkBoolean,
  });
  return new Tracker(options, true);
}

function describe(record: SubscriptionRecord): LiveSubscription {
  const { event, priority } = namedPlaceOf(record);
  return { name: event.name ?? UNNAMED, site: record.site.label, priority, age: performance.now() - record.since };
}

function resolveAll(records: Iterable<SubscriptionRecord>): Promise<unknown> {
  const sites = new Set(Array.from(records, ({ site }) => site));
  return Promise.all(Array.from(sites, (site) => site.resolve()));
}

function throwIfAny(live: LiveSubscription[]): void {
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
