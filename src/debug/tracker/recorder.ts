import {
  findProbe,
  hooks,
  PROBE_KEY,
  type CallSite,
  type Origin,
  type Probe,
  type ProbedSubscription,
} from '../../probe/probe.js';
import { isSubscriber } from '../../stream/observer.js';
import { endOfPipe } from '../../stream/sink.js';
import type { Attachment, EventRecord, RaiseRecord, SubscriptionRecord, Watcher } from './records.js';
import { captureSite } from './site.js';

/** What is known about whoever subscribes next. */
interface Context {
  /** The site of the helper that is subscribing. */
  readonly site?: string;
  /** The subscription that is being set up, and the owner of its event. */
  readonly parent?: SubscriptionRecord;
  readonly owner?: object;
}

/** Turns what passes the probe into records, for any number of watchers. */
class Recorder implements Probe {
  readonly watchers = new Set<Watcher>();
  /** The owners of the diagnostics' own streams. */
  readonly hidden = new WeakSet<object>();
  readonly #records = new WeakMap<object, SubscriptionRecord>();
  readonly #events = new WeakMap<object, Map<unknown, WeakRef<EventRecord>>>();
  readonly #forgotten = new FinalizationRegistry<() => void>((forget) => forget());
  #context: Context = {};
  #raise: RaiseRecord | undefined;
  #subscriptions = 0;
  #raises = 0;

  subscribe(subscription: ProbedSubscription, origin: Origin, observer: unknown, connect: () => void): void {
    if (this.hidden.has(origin.owner)) return connect();
    const known = this.#records.get(subscription);
    const parent = known ?? this.#parentOf(origin, observer);
    const place = { event: this.#eventOf(origin), priority: origin.priority ?? 0, order: this.#subscriptions++ };
    const record = parent ?? this.#open(subscription, place, this.#context.site ?? captureSite(2));
    if (!known && subscription.call && !isSubscriber(observer))
      subscription.call = this.#measure(subscription.call, record);
    if (parent && !known) record.parts.add(place);

    // What an emitter runs as it takes a subscriber, such as `activate`, is the user's own code.
    const isEmitter = 'listener' in subscription;
    try {
      this.#within(isEmitter ? {} : { parent: record, owner: origin.owner }, connect);
    } finally {
      // Added last, so that it runs after the parts have ended.
      if (!known) subscription.add(this.#finalizer(record, parent && place));
    }
    if (parent || subscription.closed) return;
    this.#forgotten.register(subscription, this.#collector(record));
    this.#tell((watcher) => watcher.settled?.(record));
  }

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
        this.#within({}, deliver);
      } finally {
        this.#raise = interrupted;
      }
    };
  }

  callSite(): CallSite {
    const site = this.#context.site ?? captureSite(3);
    return (subscribe) => this.#within({ site }, subscribe);
  }

  /** The subscription that this one is a part of: an operator's, made at once or later, as `switchMap` does. */
  #parentOf(origin: Origin, observer: unknown): SubscriptionRecord | undefined {
    const { parent, owner } = this.#context;
    if (isSubscriber(observer)) return parent ?? this.#records.get(endOfPipe(observer));
    return origin.owner === owner ? parent : undefined;
  }

  #open(subscription: object, place: Attachment, site: string): SubscriptionRecord {
    const record: SubscriptionRecord = {
      ...place,
      site,
      since: performance.now(),
      parts: new Set(),
      state: 'open',
      collected: false,
      calls: 0,
      time: 0,
      errors: 0,
    };
    this.#records.set(subscription, record);
    this.#tell((watcher) => watcher.subscribed(record));
    return record;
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

  #measure(call: (value: never) => unknown, record: SubscriptionRecord): (value: never) => unknown {
    return (value) => {
      if (!this.watchers.size) return call(value);
      const start = performance.now();
      record.calls++;
      try {
        return this.#within({}, () => call(value));
      } catch (error) {
        record.errors++;
        throw error;
      } finally {
        record.time += performance.now() - start;
      }
    };
  }

  /** Held weakly, since a bus may see any number of names in its life. */
  #eventOf(origin: Origin): EventRecord {
    const byName = this.#events.get(origin.owner) ?? new Map<unknown, WeakRef<EventRecord>>();
    this.#events.set(origin.owner, byName);
    const name = nameOf(origin);
    let event = byName.get(name)?.deref();
    if (!event) {
      byName.set(name, new WeakRef((event = { name })));
      this.#forgotten.register(event, pruner(byName, name));
    }
    return event;
  }

  #tell(notify: (watcher: Watcher) => void): void {
    this.#within({}, () => [...this.watchers].forEach(notify));
  }

  #within<R>(context: Context, action: () => R): R {
    const outer = this.#context;
    this.#context = context;
    try {
      return action();
    } finally {
      this.#context = outer;
    }
  }
}

function pruner(byName: Map<unknown, WeakRef<object>>, name: unknown): () => void {
  return () => byName.get(name)?.deref() ?? byName.delete(name);
}

function nameOf({ name }: Origin): string | undefined {
  return name === undefined ? name : String(name);
}

/** Turns diagnostics on, until every watcher has left by the function that this returns. */
export function watch(watcher: Watcher): () => void {
  const globals = globalThis as { [PROBE_KEY]?: Probe };
  const recorder = (findProbe() as Recorder | undefined) ?? new Recorder();
  hooks.probe = globals[PROBE_KEY] = recorder;
  recorder.watchers.add(watcher);
  recorder.hidden.add(watcher);
  return () => {
    if (!recorder.watchers.delete(watcher) || recorder.watchers.size) return;
    delete globals[PROBE_KEY];
    hooks.probe = undefined;
  };
}
