import { Subject } from 'rxjs';
import type { Priority } from '../../emitter/handler-list.js';
import { checkBoolean, checkFunction, checkLimit, checkOptions } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { LeakWarner, warnOnConsole, type TooManySubscriptionsWarning } from './leak-warnings.js';
import { watch } from './recorder.js';
import {
  countBy,
  hasOutlived,
  isListed,
  liveOf,
  namedRegistrationOf,
  UNNAMED,
  type SubscriptionRecord,
  type Watcher,
} from './records.js';

export interface LiveSubscription {
  /** The name of the event, or `'(unnamed)'`. */
  name: string;
  /** The call site, as `file:line`. In minified code without a source map, it is `file:line:column`. */
  site: string;
  priority: Priority;
  /** Milliseconds since the subscription was made. */
  age: number;
}

export interface SubscriptionChange extends LiveSubscription {
  type: 'subscribe' | 'dispose';
}

export interface TrackerOptions {
  /**
   * Warns when an event has this many subscriptions, and names the call site that made the most. Default: 100 if
   * `onWarning` is set, and otherwise no warnings.
   */
  warnAt?: number | undefined;
  /** Called with each warning of `warnAt`. Default: `console.warn`. */
  onWarning?: ((warning: TooManySubscriptionsWarning) => void) | undefined;
  /**
   * Called for each subscription that was made during the setup of a `Lifecycle`, `useScope`, `useElement` or
   * `ScopeController`, and is still live after that scope has ended. In a browser, the call waits for the source map.
   */
  onOutlived?: ((subscription: { name: string; site: string }) => void) | undefined;
  /**
   * Also tracks plain RxJS subscriptions. This wraps `Observable.prototype.subscribe` until the tracker is disposed.
   */
  rxjs?: boolean | undefined;
}

/** Lists the subscriptions that were made since it was created. It doesn't keep them alive. */
export class Tracker extends DisposableObject {
  readonly #records = new Set<SubscriptionRecord>();
  readonly #changes = new Subject<SubscriptionChange>();
  readonly #rxjs: boolean;
  readonly #stop: () => void;
  #disposed = false;

  /** Emits when a subscription is made or disposed. Subscriptions to this stream aren't tracked. */
  readonly changes: EventStream<SubscriptionChange>;

  /**
   * @param eager Whether to load a script's source map when that script first subscribes. Later on, a development
   * server may have rebuilt the map.
   * @internal
   */
  constructor({ onWarning, warnAt = onWarning && 100, onOutlived, rxjs = false }: TrackerOptions, eager: boolean) {
    super();
    this.#rxjs = rxjs;
    const warn = onWarning ? (warning: TooManySubscriptionsWarning) => onWarning(warning) : warnOnConsole;
    const warner = warnAt ? new LeakWarner(warnAt, (warning, site) => guarded(() => warn(warning, site))) : undefined;
    // It may take a source map to tell whether the user or a library made a plain RxJS subscription.
    const afterSiteIsKnown = ({ site }: SubscriptionRecord, action: () => void): void =>
      rxjs ? site.whenResolved(action) : action();
    const announced = new WeakSet<SubscriptionRecord>();
    const announce = (type: SubscriptionChange['type'], record: SubscriptionRecord): void => {
      if (this.#changes.observed) this.#changes.next({ type, ...describe(record) });
    };
    // A record is `subscribed` before its source runs and `connected` afterwards. It has `ended` once it is disposed, and
    // is `released` once its inner subscriptions have ended too.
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
      connected: (record) => {
        if (warner) afterSiteIsKnown(record, () => isListed(record, rxjs) && warner.add(record));
      },
      outlivedScope: (record) => {
        if (!onOutlived || !this.#records.has(record)) return;
        const { name } = describe(record);
        record.site.whenResolved(() => {
          if (hasOutlived(record) && isListed(record, rxjs))
            guarded(() => onOutlived({ name, site: record.site.label }));
        });
      },
      ended: (record) => {
        if (warner) afterSiteIsKnown(record, () => warner.remove(record));
        if (announced.has(record)) announce('dispose', record);
      },
      released: (record) => this.#records.delete(record),
    };
    this.changes = toStream(this.#changes, { owner: watcher });
    this.#stop = watch(watcher);
  }

  /** Returns the live subscriptions, oldest first. A pipe counts as one. */
  live(): LiveSubscription[] {
    return this.#list(liveOf(this.#records));
  }

  /**
   * In a browser, loads the source maps so that `live()` and `assertNone()` give lines in your source files. It never
   * rejects. Call it before `dispose()`, because no map is fetched while diagnostics are off.
   */
  async resolveSites(): Promise<void> {
    await resolveAll(this.#records);
  }

  /**
   * Throws if any subscription is live. The message lists their call sites, starting with the one that made the most.
   */
  assertNone(): void {
    throwIfAny(this.live());
  }

  /** Stops tracking new subscriptions, and completes `changes`. `live()` still lists the earlier ones. */
  dispose(): void {
    this.#disposed = true;
    announceEnd(this);
    this.#stop();
    this.#changes.complete();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#disposed, callback);
  }

  /**
   * Disposes the tracker, and fails if any subscription is live now. It throws at once, or returns a promise that
   * rejects if source maps have to be read first.
   * @internal
   */
  disposeAndAssert(): Promise<void> | undefined {
    const live = liveOf(this.#records);
    const finish = (): undefined => {
      this.dispose();
      throwIfAny(this.#list(live));
    };
    const needsNoSourceMaps = !this.#list(live).length || live.every(({ site }) => site.resolved);
    return needsNoSourceMaps ? finish() : resolveAll(live).then(finish);
  }

  #list(records: SubscriptionRecord[]): LiveSubscription[] {
    return records.filter((record) => isListed(record, this.#rxjs)).map(describe);
  }
}

/**
 * Starts tracking every subscription to a Belfry event or stream. A plain RxJS Observable is tracked only with `{ rxjs:
 * true }`, or after it has been passed through `stream()`.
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
  const { event, priority } = namedRegistrationOf(record);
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
