import { Subject } from 'rxjs';
import type { Priority } from '../../emitter/handler-list.js';
import { checkFunction, checkLimit, checkOptions } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { LeakWarner, warnOnConsole, type TooManySubscriptionsWarning } from './leak-warnings.js';
import { dependsOnSites, TRACKING_CHECKS, toSelection, type TrackingOptions } from './options.js';
import { watch } from './recorder.js';
import {
  hasOutlived,
  isListed,
  liveOf,
  namedRegistrationOf,
  reportedNameOf,
  type Selection,
  type SubscriptionRecord,
  type Watcher,
} from './records.js';
import { describeLeaks, IGNORE_HINT } from './report.js';
import { resolveSitesOf } from './site.js';

export interface LiveSubscription {
  /** The name of the event, or `'(unnamed)'`. With `native`, it may be `'resize on window'` or `'setInterval'`. */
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

export interface TrackerOptions extends TrackingOptions {
  /**
   * Warns when an event has this many subscriptions, and names the call site that made the most. Default: 100 if
   * `onWarning` is set, and otherwise no warnings.
   */
  warnAt?: number | undefined;
  /** Called with each warning of `warnAt`. Default: `console.warn`. */
  onWarning?: ((warning: TooManySubscriptionsWarning) => void) | undefined;
  /**
   * Called for each subscription that was made during the setup of a `Lifecycle`, `useScope`, `useElement` or
   * `ScopeController`, and is still active after that scope has ended. In a browser, the call waits for the source map.
   */
  onOutlived?: ((subscription: { name: string; site: string }) => void) | undefined;
}

/** Lists the subscriptions that were made since it was created. It doesn't keep them alive. */
export class Tracker extends DisposableObject {
  readonly #records = new Set<SubscriptionRecord>();
  readonly #changes = new Subject<SubscriptionChange>();
  readonly #selection: Selection;
  readonly #stop: () => void;
  #disposed = false;

  /** Emits when a subscription is made or disposed. Subscriptions to this stream aren't tracked. */
  readonly changes: EventStream<SubscriptionChange>;

  /**
   * @param eager Whether to load a script's source map when that script first subscribes. Later on, a development
   * server may have rebuilt the map.
   * @internal
   */
  constructor(options: TrackerOptions, eager: boolean) {
    super();
    const { onWarning, warnAt = onWarning && 100, onOutlived } = options;
    const selection = (this.#selection = toSelection(options));
    const warn = onWarning ? (warning: TooManySubscriptionsWarning) => onWarning(warning) : warnOnConsole;
    const warner = warnAt ? new LeakWarner(warnAt, (warning, site) => guarded(() => warn(warning, site))) : undefined;
    // It may take a source map to tell whether the user or a library made a call, or whether it is ignored.
    const afterSiteIsKnown = ({ site }: SubscriptionRecord, action: () => void): void =>
      dependsOnSites(selection) ? site.whenResolved(action) : action();
    const announced = new WeakSet<SubscriptionRecord>();
    const announce = (type: SubscriptionChange['type'], record: SubscriptionRecord): void => {
      if (this.#changes.observed) this.#changes.next({ type, ...describe(record) });
    };
    // A record is `subscribed` before its source runs and `connected` afterwards. It has `ended` once it is disposed, and
    // is `released` once its inner subscriptions have ended too.
    const watcher: Watcher = {
      ...selection,
      outlived: !!onOutlived,
      subscribed: (record) => {
        this.#records.add(record);
        if (eager && !record.site.resolved) void record.site.resolve();
        if (!isListed(record, selection)) return;
        announced.add(record);
        announce('subscribe', record);
      },
      connected: (record) => {
        if (warner) afterSiteIsKnown(record, () => isListed(record, selection) && warner.add(record));
      },
      outlivedScope: (record) => {
        if (!onOutlived || !this.#records.has(record)) return;
        const { name } = describe(record);
        record.site.whenResolved(() => {
          if (hasOutlived(record) && isListed(record, selection))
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

  /** Returns the active subscriptions, oldest first. A pipe counts as one. */
  live(): LiveSubscription[] {
    return this.#listed(liveOf(this.#records)).map(describe);
  }

  /**
   * In a browser, loads the source maps so that `live()` and `assertNone()` give lines in your source files. It never
   * rejects. Call it before `dispose()`, because no map is fetched while diagnostics are off.
   */
  async resolveSites(): Promise<void> {
    await resolveSitesOf(this.#records);
  }

  /**
   * Throws if any subscription is active. The message lists their call sites, starting with the one that made the most.
   */
  assertNone(): void {
    // Without the newer options, the message stays exactly as released programs know it.
    const { native, emitters, ignore } = this.#selection;
    this.#throwIfAny(liveOf(this.#records), !!(native || emitters?.length || ignore?.length));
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
   * Disposes the tracker, and fails if any subscription is active now. It throws at once, or returns a promise that
   * rejects if source maps have to be read first and the caller `canWait`.
   * @internal
   */
  disposeAndAssert(canWait: boolean): Promise<void> | undefined {
    const live = liveOf(this.#records);
    const finish = (): undefined => {
      this.dispose();
      this.#throwIfAny(live, true);
    };
    const isDecided = !this.#listed(live).length || live.every(({ site }) => site.resolved);
    return isDecided || !canWait ? finish() : resolveSitesOf(live).then(finish);
  }

  #listed(records: SubscriptionRecord[]): SubscriptionRecord[] {
    return records.filter((record) => isListed(record, this.#selection));
  }

  #throwIfAny(live: SubscriptionRecord[], withHint: boolean): void {
    const leaks = this.#listed(live);
    if (leaks.length) throw new Error(describeLeaks(leaks) + (withHint ? `\n${IGNORE_HINT}` : ''));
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
    ...TRACKING_CHECKS,
  });
  return new Tracker(options, true);
}

function describe(record: SubscriptionRecord): LiveSubscription {
  const { event, priority } = namedRegistrationOf(record);
  return {
    name: reportedNameOf(record, event),
    site: record.site.label,
    priority,
    age: performance.now() - record.since,
  };
}
