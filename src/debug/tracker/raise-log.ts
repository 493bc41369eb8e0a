import type { Origin } from '../../probe/probe.js';
import { nameOf, tagOf, type EventDirectory } from './event-directory.js';
import { labelOf, type HandlerStats, type RaiseRecord, type SubscriptionRecord, type Watcher } from './records.js';

/** Gives each raise a record, and finds its cause. */
export class RaiseLog {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #events: EventDirectory;
  readonly #subscriptions = new WeakMap<HandlerStats, SubscriptionRecord>();
  readonly #domEvents = new WeakMap<Event, RaiseRecord>();
  #count = 0;
  /** The raise whose handlers are being called. */
  #current: RaiseRecord | undefined;
  /**
   * Set while a handler has a value that no raise brought, such as a click or a message from another tab. The value gets
   * its record only if it causes a raise, or else every move of the mouse would have one.
   */
  #recordArrival: (() => RaiseRecord) | undefined;

  constructor(watchers: ReadonlySet<Watcher>, events: EventDirectory) {
    this.#watchers = watchers;
    this.#events = events;
  }

  /** Remembers which subscription a handler belongs to. An operator's own record doesn't replace that of its pipe. */
  noteSubscription(record: SubscriptionRecord): void {
    const { stats, internal } = record;
    if (stats && !internal && !this.#subscriptions.has(stats)) this.#subscriptions.set(stats, record);
  }

  add(origin: Origin, value: unknown): RaiseRecord {
    return this.#record(nameOf(origin), value, this.#current ?? this.#recordArrival?.() ?? this.#recordDomEvent());
  }

  /** Calls `deliver`, and makes `raise` the cause of the raises that happen meanwhile. */
  during(raise: RaiseRecord, deliver: () => void): void {
    const interrupted = this.#current;
    this.#current = raise;
    try {
      deliver();
    } finally {
      this.#current = interrupted;
    }
  }

  /** Call this before a handler. If it returns a function, call that after the handler. */
  enterHandler(stats: HandlerStats, value: unknown): (() => void) | undefined {
    const subscription = this.#subscriptions.get(stats);
    if (!subscription) return;
    this.#current?.sites.add(subscription.site);
    if (this.#current || this.#recordArrival) return;
    let arrival: RaiseRecord | undefined;
    this.#recordArrival = () => {
      arrival ??= this.#record(labelOf(subscription.event), value);
      arrival.sites.add(subscription.site);
      // A microtask of this handler still runs within the DOM event, which must not be recorded a second time.
      const event = eventOfElement();
      if (event) this.#domEvents.set(event, arrival);
      return arrival;
    };
    return () => (this.#recordArrival = undefined);
  }

  /** Records the current DOM event, which covers listeners that Belfry didn't add, such as React's. */
  #recordDomEvent(): RaiseRecord | undefined {
    const event = eventOfElement();
    if (!event) return;
    if (!this.#domEvents.has(event)) {
      const name = labelOf(this.#events.recordOf({ owner: event.target!, name: event.type }, 'listener'));
      this.#domEvents.set(event, this.#record(name, event));
    }
    return this.#domEvents.get(event);
  }

  #record(name: string | undefined, value: unknown, cause?: RaiseRecord): RaiseRecord {
    const raise: RaiseRecord = { id: ++this.#count, name, depth: cause ? cause.depth + 1 : 0, cause, sites: new Set() };
    for (const watcher of this.#watchers) watcher.raised?.(raise, value);
    return raise;
  }
}

/** The event that is being dispatched to an element. Those of ports and sockets, which libraries use, explain little. */
function eventOfElement(): Event | undefined {
  const { event } = globalThis as { event?: Event };
  return event?.target && tagOf(event.target).endsWith('Element') ? event : undefined;
}
