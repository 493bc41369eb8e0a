import { noop, Subscription } from 'rxjs';
import {
  findProbe,
  hooks,
  PROBE_KEY,
  type CallSite,
  type Origin,
  type Probe,
  type ProbedScope,
  type ProbedSubscription,
} from '../../probe/probe.js';
import { isSubscriber } from '../../stream/observer.js';
import { endOfPipe } from '../../stream/sink.js';
import type { Resource } from '../native/resource.js';
import { ResourceTracking } from '../native/resource-tracking.js';
import { ContextStack, EMPTY_CONTEXT, type Context } from './context.js';
import { EventDirectory } from './event-directory.js';
import { RaiseLog } from './raise-log.js';
import { RecordUpdater } from './record-updater.js';
import { StatsCollector, emptyStats } from './handler-stats.js';
import { countOverrides, firstSourceOf, withHandler, wrapSubscribe, type Interceptor } from './plain-rxjs.js';
import type { Registration, RecordKind, SubscriptionRecord, HandlerStats, Watcher } from './records.js';
import { SetupRun } from './setup-run.js';
import { captureSite, type Site } from './site.js';

/**
 * The probe that is installed while diagnostics are on. It makes a record of each subscription and raise, and passes it
 * to the watchers (trackers and inspectors).
 *
 * One `subscribe` in the user's code can cause many more, because each operator of a pipe subscribes to its source. The
 * recorder's main job is to give the user's call one *record*. Each subscriber that the call adds to an event is a
 * *registration* of that record. There are three cases:
 *
 * 1. The user's own call gets a new record.
 * 2. An operator inside a Belfry pipe reuses the record of that pipe.
 * 3. An operator inside a plain RxJS pipe gets a new record, which is also listed under that pipe. It needs its own,
 *    because not every watcher shows plain pipes.
 *
 * The *owner* of an event is the object that has it, such as an emitter or an element.
 * A *setup* is the function that the user passes to `Lifecycle`, `useScope` or the like.
 */
class Recorder implements Probe {
  readonly watchers = new Set<Watcher>();
  /** The owners of the diagnostics' own streams, whose subscriptions aren't recorded. */
  readonly hidden = new WeakSet<object>();
  readonly #records = new WeakMap<object, SubscriptionRecord>();
  readonly #contexts = new ContextStack();
  readonly #updater = new RecordUpdater(this.watchers, this.#contexts);
  readonly #events = new EventDirectory();
  readonly #raises = new RaiseLog(this.watchers, this.#events);
  readonly #statsCollector = new StatsCollector(this.watchers, this.#contexts, this.#raises);
  readonly resources = new ResourceTracking(
    this.watchers,
    (resource, audience) => this.#startResource(resource, audience),
    () => this.#subscriptionCount++,
  );
  #subscriptionCount = 0;
  #setupsRunning = 0;
  #unwrap: (() => void) | undefined;

  subscribe(subscription: ProbedSubscription, origin: Origin, observer: unknown, connect: () => void): void {
    if (this.hidden.has(origin.owner)) return this.#contexts.within(EMPTY_CONTEXT, connect);
    const { site, owner: parentOwner, stats: parentStats } = this.#contexts.current;
    const existing = this.#records.get(subscription);
    // A stream that wraps another passes the same subscription on, and it keeps its one record.
    if (existing && !existing.plain)
      return this.#contexts.within(contextInside(subscription, origin, existing, parentStats), connect);

    const parent = this.#parentOf(observer);
    // RxJS's operators pass a subscriber. A hand-written operator may pass a function, as the user does. It is
    // recognised because it subscribes to the event that the parent's pipe starts at.
    const isOperator = !!parent && (isSubscriber(observer) || origin.owner === parentOwner);
    // The user's own call, outside any pipe, has neither of these.
    const belfryPipe = isOperator && !parent.plain ? parent : undefined;
    const plainPipe = parent?.plain ? parent : undefined;
    if (plainPipe && isSubscriber(observer)) this.#records.set(endOfPipe(observer), plainPipe);

    // An operator's subscription leads to the handler of its pipe, and so shares that handler's statistics.
    const sharedStats = isOperator ? (parentStats ?? parent.stats) : undefined;
    const registration = this.#register(origin, sharedStats ?? this.#statsCollector.attach(subscription, observer));
    let record = belfryPipe;
    if (!record) {
      // The two stack frames to skip are this method and the public `subscribe`.
      const callSite = site ?? (isOperator ? parent.site : captureSite(2));
      record = this.#createRecord(registration, callSite, observer, false, plainPipe);
      this.#records.set(subscription, record);
    }
    const pipe = belfryPipe ?? plainPipe;
    pipe?.inner.add(registration);
    try {
      this.#contexts.within(contextInside(subscription, origin, record, registration.stats), connect);
    } finally {
      // These teardowns are added last, so that they run after the inner subscriptions have ended.
      if (pipe) this.#updater.watchInnerEnd(subscription, pipe, registration);
      // With an operator of plain RxJS, the app holds the subscriber at the end of the pipe.
      if (!belfryPipe)
        this.#updater.watchEnd(subscription, record, isSubscriber(observer) ? endOfPipe(observer) : subscription);
    }
  }

  /** Like `subscribe`, for a plain RxJS Observable. */
  readonly #subscribePlain: Interceptor = (source, observer, subscribe) => {
    const { site, setup, parent } = this.#contexts.current;
    // The context has a site only while a helper, such as `nextEvent`, subscribes for the user.
    const viaHelper = !!site;
    if (isSubscriber(observer) && !viaHelper && !this.#isWantedConnection(observer)) {
      // An operator or Belfry itself is subscribing, so this gets no record and doesn't belong to a running setup.
      const context = parent ? this.#contexts.current : { parent: this.#parentOf(observer) };
      return void this.#contexts.within(context, () => subscribe(observer));
    }

    const registration = this.#register(
      { owner: firstSourceOf(source) },
      parent || isSubscriber(observer) ? undefined : emptyStats(),
    );
    const record = this.#createRecord(
      registration,
      site ?? captureSite(2 + countOverrides(source)),
      observer,
      true,
      parent,
    );
    const { stats } = registration;
    const measured = stats
      ? withHandler(observer, (handler) => this.#statsCollector.measure(handler, stats, true))
      : observer;
    let subscription = Subscription.EMPTY;
    try {
      // Inside another subscription, this is probably a hand-written operator, so that pipe's context is kept.
      subscription = this.#contexts.within(parent ? this.#contexts.current : { parent: record, setup, stats }, () =>
        subscribe(measured),
      );
      if (!parent) this.#records.set(subscription, record);
    } finally {
      this.#updater.watchEnd(subscription, record);
    }
  };

  /**
   * Whether `observer` may be the connection of an operator such as `shareReplay`, which can outlive the subscription
   * that caused it. It gets a record only while a watcher lists what libraries start.
   */
  #isWantedConnection(observer: object): boolean {
    return (
      isDetachedSubscriber(observer) &&
      !this.#records.has(observer) &&
      [...this.watchers].some(({ libraries }) => libraries)
    );
  }

  #startResource({ kind, origin, site, target, order, handle }: Resource, audience: Watcher[]): () => void {
    if (site.injected) return noop;
    if (site.resolved && !site.direct && !audience.some(({ libraries }) => libraries)) return noop;
    const { parent, activating, setup } = this.#contexts.current;
    const registration = this.#register(origin, undefined, kind, order);
    const record = newRecord(registration, { kind, site, target, outer: parent ?? activating });
    // When a scope ends, the element of its component may be about to be removed, and its listeners with it.
    if (!target || target.place() === 'global') setup?.adopt(record);
    return this.#updater.startResource(record, audience, handle);
  }

  raise(origin: Origin, value: unknown, deliver: () => void): () => void {
    const raise = this.#raises.add(origin, value);
    return () => this.#raises.during(raise, () => this.#contexts.within(EMPTY_CONTEXT, deliver));
  }

  owned(subscription: unknown): void {
    for (const watcher of this.watchers) watcher.owned?.(subscription);
  }

  callSite(): CallSite {
    // The three stack frames to skip are this method, `callSite` of probe.ts, and the public helper.
    const site = this.#contexts.current.site ?? captureSite(3);
    return (subscribe) => {
      const { setup, parent } = this.#contexts.current;
      return this.#contexts.within({ site, setup: parent ? undefined : setup }, subscribe);
    };
  }

  setUp<S extends ProbedScope>(scope: S, run: (scope: S) => void): void {
    const setup = new SetupRun((record) => this.#updater.markOutlivedScope(record));
    this.#setupsRunning++;
    this.updateWrapping();
    try {
      this.#contexts.within({ setup }, () => run(scope));
    } finally {
      this.#setupsRunning--;
      this.updateWrapping();
      setup.finish(scope);
    }
  }

  /**
   * Wraps or unwraps RxJS's `subscribe`. It is wrapped while a watcher lists plain RxJS subscriptions. It is also
   * wrapped during a setup if a watcher reports what outlives its scope, because otherwise the user's own
   * `merge(a, b).subscribe()` can't be told from the connection that `share` makes.
   */
  updateWrapping(): void {
    if ([...this.watchers].some(({ rxjs, outlived }) => rxjs || (outlived && this.#setupsRunning))) {
      this.#unwrap ??= wrapSubscribe(this.#subscribePlain);
    } else {
      this.#unwrap?.();
      this.#unwrap = undefined;
    }
  }

  /**
   * Returns the record of the subscription that has caused this one. That is the one which is connecting now, or else
   * the pipe whose operator is subscribing later on, as `switchMap` does.
   */
  #parentOf(observer: unknown): SubscriptionRecord | undefined {
    return (
      this.#contexts.current.parent ?? (isSubscriber(observer) ? this.#records.get(endOfPipe(observer)) : undefined)
    );
  }

  #register(
    origin: Origin,
    stats: HandlerStats | undefined,
    kind: RecordKind = 'subscription',
    order = this.#subscriptionCount++,
  ): Registration {
    return { event: this.#events.recordOf(origin, kind), priority: origin.priority ?? 0, order, stats };
  }

  #createRecord(
    registration: Registration,
    site: Site,
    observer: unknown,
    plain: boolean,
    outer?: SubscriptionRecord,
  ): SubscriptionRecord {
    const context = this.#contexts.current;
    // A helper is a function that subscribes for the user, such as `nextEvent` or `firstValueFrom`.
    const viaHelper = !!context.site || (!outer && !plain && isDetachedSubscriber(observer));
    // Of the subscribers at the end of a pipe, only Belfry's own have `dispose`.
    const internal = !viaHelper && !outer && isSubscriber(observer) && 'dispose' in endOfPipe(observer);
    const record = newRecord(registration, { kind: 'subscription', site, plain, viaHelper, internal, outer });
    // A setup may raise a value that makes an operator of an unrelated pipe subscribe. The setup must not adopt that.
    const isUnrelatedOperator = isSubscriber(observer) && !viaHelper && !context.parent;
    if (!isUnrelatedOperator) context.setup?.adopt(record);
    this.#raises.noteSubscription(record);
    this.#updater.announce(record);
    return record;
  }
}

function newRecord(
  registration: Registration,
  details: Pick<SubscriptionRecord, 'kind' | 'site' | 'outer'> & Partial<SubscriptionRecord>,
): SubscriptionRecord {
  return {
    plain: false,
    viaHelper: false,
    internal: false,
    since: performance.now(),
    inner: new Set(),
    state: 'open',
    collected: false,
    outlivedScope: false,
    madeInSetup: false,
    ...registration,
    ...details,
  };
}

/** The context for the code that runs while `subscription` connects to its source. */
function contextInside(
  subscription: object,
  { owner }: Origin,
  parent: SubscriptionRecord,
  stats?: HandlerStats,
): Context {
  // Only a subscription to an emitter has a `listener`. What an emitter runs as it adds one, such as `activate`, is the
  // user's code and isn't part of any one pipe.
  return 'listener' in subscription ? { activating: parent } : { parent, owner, stats };
}

/**
 * True for the subscriber of `firstValueFrom` or `forEach`, and for the connection of `share`. Nothing is downstream of
 * it, and it has no `dispose`, as Belfry's own subscribers have.
 */
function isDetachedSubscriber(observer: unknown): boolean {
  return isSubscriber(observer) && !('dispose' in observer) && endOfPipe(observer) === observer;
}

/** Adds `watcher`, and returns the function that removes it. Diagnostics are on while there is any watcher. */
export function watch(watcher: Watcher): () => void {
  if (typeof WeakRef === 'undefined' || typeof FinalizationRegistry === 'undefined')
    throw new Error("Belfry's diagnostics need WeakRef and FinalizationRegistry, which this runtime doesn't have");
  const globals = globalThis as { [PROBE_KEY]?: Probe };
  const recorder = (findProbe() as Recorder | undefined) ?? new Recorder();
  hooks.probe = globals[PROBE_KEY] = recorder;
  recorder.watchers.add(watcher);
  recorder.hidden.add(watcher);
  recorder.updateWrapping();
  recorder.resources.update();
  return () => {
    if (!recorder.watchers.delete(watcher)) return;
    recorder.updateWrapping();
    recorder.resources.update();
    if (recorder.watchers.size) return;
    delete globals[PROBE_KEY];
    hooks.probe = undefined;
  };
}
