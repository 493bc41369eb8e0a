import { Subscription } from 'rxjs';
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
import { Contexts, NOBODY, type Context } from './context.js';
import { EventDirectory, nameOf } from './events.js';
import { Ledger } from './ledger.js';
import { Meter, unused } from './meter.js';
import { countOverrides, headOf, withHandler, wrapSubscribe, type Interceptor } from './plain-rxjs.js';
import type { Attachment, RaiseRecord, SubscriptionRecord, Usage, Watcher } from './records.js';
import { Setup } from './setup.js';
import { captureSite, type Site } from './site.js';

/** Turns what passes the probe into records, for any number of watchers. */
class Recorder implements Probe {
  readonly watchers = new Set<Watcher>();
  /** The owners of the diagnostics' own streams. */
  readonly hidden = new WeakSet<object>();
  readonly #records = new WeakMap<object, SubscriptionRecord>();
  readonly #contexts = new Contexts();
  readonly #ledger = new Ledger(this.watchers, this.#contexts);
  readonly #meter = new Meter(this.watchers, this.#contexts);
  readonly #events = new EventDirectory();
  #raise: RaiseRecord | undefined;
  #subscriptions = 0;
  #raises = 0;
  #setupsRunning = 0;
  #unwrap: (() => void) | undefined;

  subscribe(subscription: ProbedSubscription, origin: Origin, observer: unknown, connect: () => void): void {
    if (this.hidden.has(origin.owner)) return this.#contexts.within(NOBODY, connect);
    const { site, owner, usage } = this.#contexts.current;
    const known = this.#records.get(subscription);
    if (known && !known.plain) return this.#contexts.within(inside(subscription, origin, known, usage), connect);

    // An operator subscribes with a subscriber. One that is written by hand may use a function, on the same event.
    const around = this.#around(observer);
    const whole = isSubscriber(observer) || origin.owner === owner ? around : undefined;
    // Only some watchers list a plain subscription, so what it subscribes to needs a record of its own for the others.
    const outer = around?.plain ? around : undefined;
    const parent = outer ? undefined : whole;
    if (outer && isSubscriber(observer)) this.#records.set(endOfPipe(observer), outer);

    const place = this.#placeOn(
      origin,
      (whole && (usage ?? whole.usage)) ?? this.#meter.attach(subscription, observer),
    );
    const record = parent ?? this.#open(place, site ?? whole?.site ?? captureSite(2), observer, false, outer);
    if (!parent) this.#records.set(subscription, record);
    const holder = parent ?? outer;
    holder?.parts.add(place);
    try {
      this.#contexts.within(inside(subscription, origin, record, place.usage), connect);
    } finally {
      // Added last, so that they run after the parts have ended.
      if (holder) this.#ledger.followPart(subscription, holder, place);
      if (!parent) this.#ledger.follow(subscription, record);
    }
  }

  readonly #subscribePlain: Interceptor = (source, observer, subscribe) => {
    const { site, setup, parent } = this.#contexts.current;
    if (isSubscriber(observer) && !site) {
      // An operator's, or Belfry's own. Either way it serves someone other than the setup that may be running.
      const context = parent ? this.#contexts.current : { parent: this.#around(observer) };
      return void this.#contexts.within(context, () => subscribe(observer));
    }

    const place = this.#placeOn({ owner: headOf(source) }, parent || isSubscriber(observer) ? undefined : unused());
    const record = this.#open(place, site ?? captureSite(2 + countOverrides(source)), observer, true, parent);
    const { usage } = place;
    const given = usage ? withHandler(observer, (handler) => this.#meter.measure(handler, usage, true)) : observer;
    let subscription = Subscription.EMPTY;
    try {
      // Within another subscription, this is likely an operator that is written by hand, and that pipe goes on.
      subscription = this.#contexts.within(parent ? this.#contexts.current : { parent: record, setup, usage }, () =>
        subscribe(given),
      );
      if (!parent) this.#records.set(subscription, record);
    } finally {
      this.#ledger.follow(subscription, record);
    }
  };

  raise(origin: Origin, value: unknown, deliver: () => void): () => void {
    const outer = this.#raise;
    const raise: RaiseRecord = {
      id: ++this.#raises,
      name: nameOf(origin),
      depth: outer ? outer.depth + 1 : 0,
      cause: outer && { id: outer.id, name: outer.name },
    };
    for (const watcher of this.watchers) watcher.raised?.(raise, value);
    return () => {
      const interrupted = this.#raise;
      this.#raise = raise;
      try {
        this.#contexts.within(NOBODY, deliver);
      } finally {
        this.#raise = interrupted;
      }
    };
  }

  callSite(): CallSite {
    const site = this.#contexts.current.site ?? captureSite(3);
    return (subscribe) => {
      const { setup, parent } = this.#contexts.current;
      return this.#contexts.within({ site, setup: parent ? undefined : setup }, subscribe);
    };
  }

  setUp<S extends ProbedScope>(scope: S, run: (scope: S) => void): void {
    const setup = new Setup((record) => this.#ledger.markSurvivor(record));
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
   * RxJS is wrapped for a watcher that lists its subscriptions, and during a setup for one that cares what outlives
   * it: from below, the user's own `merge(a, b).subscribe()` looks just like the connection that `share` makes.
   */
  updateWrapping(): void {
    if ([...this.watchers].some(({ rxjs, outlived }) => rxjs || (outlived && this.#setupsRunning))) {
      this.#unwrap ??= wrapSubscribe(this.#subscribePlain);
    } else {
      this.#unwrap?.();
      this.#unwrap = undefined;
    }
  }

  /** The subscription that is connecting, or the one whose operator subscribes later, as `switchMap` does. */
  #around(observer: unknown): SubscriptionRecord | undefined {
    return (
      this.#contexts.current.parent ?? (isSubscriber(observer) ? this.#records.get(endOfPipe(observer)) : undefined)
    );
  }

  #placeOn(origin: Origin, usage: Usage | undefined): Attachment {
    return {
      event: this.#events.recordOf(origin),
      priority: origin.priority ?? 0,
      order: this.#subscriptions++,
      usage,
    };
  }

  #open(
    place: Attachment,
    site: Site,
    observer: unknown,
    plain: boolean,
    outer?: SubscriptionRecord,
  ): SubscriptionRecord {
    const context = this.#contexts.current;
    const delegated = !!context.site || (!outer && isAwaiting(observer));
    const record: SubscriptionRecord = {
      ...place,
      site,
      plain,
      delegated,
      outer,
      since: performance.now(),
      parts: new Set(),
      state: 'open',
      collected: false,
      survived: false,
    };
    // A value that a setup sends down someone else's pipe may make an operator of that pipe subscribe.
    if (delegated || context.parent || !isSubscriber(observer)) context.setup?.adopt(record);
    this.#ledger.enter(record);
    return record;
  }
}

/** The context in which `subscription` connects. */
function inside(subscription: object, { owner }: Origin, parent: SubscriptionRecord, usage?: Usage): Context {
  // What an emitter runs as it takes a subscriber, such as `activate`, is the user's own code, and serves them all.
  return 'listener' in subscription ? NOBODY : { parent, owner, usage };
}

/** True for the subscriber of `firstValueFrom` or `forEach`: it is RxJS's, and leads to no other. */
function isAwaiting(observer: unknown): boolean {
  return isSubscriber(observer) && !('dispose' in observer) && endOfPipe(observer) === observer;
}

/** Turns diagnostics on, until every watcher has left by the function that this returns. */
export function watch(watcher: Watcher): () => void {
  const globals = globalThis as { [PROBE_KEY]?: Probe };
  const recorder = (findProbe() as Recorder | undefined) ?? new Recorder();
  hooks.probe = globals[PROBE_KEY] = recorder;
  recorder.watchers.add(watcher);
  recorder.hidden.add(watcher);
  recorder.updateWrapping();
  return () => {
    if (!recorder.watchers.delete(watcher)) return;
    recorder.updateWrapping();
    if (recorder.watchers.size) return;
    delete globals[PROBE_KEY];
    hooks.probe = undefined;
  };
}
