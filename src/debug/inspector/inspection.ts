import { byCallingOrder, type Priority } from '../../emitter/handler-list.js';
import { preview } from './preview.js';
import {
  countBy,
  hasOutlived,
  isListed,
  liveOf,
  UNNAMED,
  type Registration,
  type EventRecord,
  type RaiseRecord,
  type SubscriptionRecord,
  type Watcher,
} from '../tracker/records.js';

const TIMELINE_LENGTH = 200;
/** Milliseconds that previews may take between two refreshes. Listing the keys of a huge object is slow. */
const PREVIEW_BUDGET = 25;
/** A call site is marked as growing after its count has risen in this many refreshes, without falling. */
const RISES_TO_MARK = 4;

/** The signs of a leak: a call site's subscriptions keep growing, or one has outlived its scope. */
export interface Marks {
  growing: boolean;
  outlived: boolean;
}

/**
 * One row of an event's table. Handlers with the same call site, priority and marks share a row. Unmarked ones must
 * also be next to each other in calling order.
 */
export interface HandlerRow extends Marks {
  readonly site: string;
  readonly priority: Priority;
  count: number;
  calls: number;
  time: number;
  errors: number;
}

export interface EventSummary extends Marks {
  readonly event: EventRecord;
  readonly name: string;
  readonly count: number;
  /** The marked rows come first, followed by the others in calling order. */
  readonly rows: HandlerRow[];
}

export interface TimelineEntry extends RaiseRecord {
  readonly preview: string;
}

/** How the number of one call site's live subscriptions has been changing. */
interface Trend {
  readonly count: number;
  /** How many refreshes have seen the count rise since it last fell. */
  readonly rises: number;
  /** The `order` of the newest subscription when this trend began. Later subscriptions count as growth. */
  readonly newestAtStart: number;
}

type RegistrationWithRecord = readonly [Registration, SubscriptionRecord];

/** The data that the inspector shows: the live subscriptions, and a limited number of recent raises. */
export class Inspection implements Watcher {
  readonly rxjs: boolean;
  readonly outlived = true;
  raiseCount = 0;
  readonly #records = new Set<SubscriptionRecord>();
  #timeline: TimelineEntry[] = [];
  #previewTime = 0;
  /** The trend of each call site at the last refresh. */
  #trends = new Map<string, Trend>();

  constructor(rxjs = false) {
    this.rxjs = rxjs;
  }

  subscribed(record: SubscriptionRecord): void {
    this.#records.add(record);
    if (!record.site.resolved) void record.site.resolve();
  }

  released(record: SubscriptionRecord): void {
    this.#records.delete(record);
  }

  raised(raise: RaiseRecord, value: unknown): void {
    let text = '…';
    if (this.#previewTime < PREVIEW_BUDGET) {
      // The budget counts as spent meanwhile, so that a proxy which raises an event when read starts no second preview.
      const spent = this.#previewTime;
      const start = performance.now();
      this.#previewTime = Infinity;
      text = value === undefined ? '' : preview(value);
      this.#previewTime = spent + performance.now() - start;
    }
    this.raiseCount++;
    if (this.#timeline.push({ ...raise, preview: text }) > 2 * TIMELINE_LENGTH) this.#timeline = this.timeline();
  }

  /** The recent raises, oldest first. */
  timeline(): TimelineEntry[] {
    return this.#timeline.slice(-TIMELINE_LENGTH);
  }

  /** Groups the live subscriptions by event, and updates the trends. */
  refresh(): { subscriptions: number; events: EventSummary[] } {
    this.#previewTime = 0;
    for (const record of this.#records) if (record.collected) this.#records.delete(record);
    const live = liveOf(this.#records).filter((record) => isListed(record, this));
    this.#updateTrends(live);

    const byEvent = new Map<EventRecord, RegistrationWithRecord[]>();
    for (const record of live) {
      for (const registration of registrationsOf(record)) {
        if (!byEvent.has(registration.event)) byEvent.set(registration.event, []);
        byEvent.get(registration.event)!.push([registration, record]);
      }
    }
    const events = Array.from(byEvent, ([event, handlers]) => {
      const rows = this.#rowsOf(handlers.sort(([a], [b]) => byCallingOrder(a, b)));
      return {
        event,
        name: event.name !== undefined && event.target ? `${event.name} on ${event.target}` : (event.name ?? UNNAMED),
        count: handlers.length,
        growing: rows.some((row) => row.growing),
        outlived: rows.some((row) => row.outlived),
        rows,
      };
    });
    return { subscriptions: live.length, events };
  }

  #updateTrends(live: SubscriptionRecord[]): void {
    const before = this.#trends;
    const newestAtStart = live.at(-1)?.order ?? 0;
    this.#trends = new Map();
    for (const [site, count] of countBy(live, (record) => record.site.label)) {
      const last = before.get(site);
      const hasNotFallen = last && count >= last.count;
      // A new call site starts with one rise, and a fall resets the rises to none.
      const rises = hasNotFallen ? last.rises + Number(count > last.count) : last ? 0 : 1;
      this.#trends.set(site, { count, rises, newestAtStart: hasNotFallen ? last.newestAtStart : newestAtStart });
    }
  }

  #rowsOf(handlers: RegistrationWithRecord[]): HandlerRow[] {
    // One call site may subscribe to many events. It is marked only on the events where it has added subscriptions.
    const growingSites = new Set<string>();
    for (const [, { site, order }] of handlers) {
      const { rises, newestAtStart } = this.#trends.get(site.label)!;
      if (rises >= RISES_TO_MARK && order > newestAtStart) growingSites.add(site.label);
    }

    const marked = new Map<string, HandlerRow>();
    const others: HandlerRow[] = [];
    for (const [{ priority, stats }, record] of handlers) {
      const site = record.site.label;
      const growing = growingSites.has(site);
      const outlived = record.site.resolved && hasOutlived(record);
      const key = growing || outlived ? `${outlived} ${priority} ${site}` : undefined;
      let row = key ? marked.get(key) : others.at(-1);
      if (row?.site !== site || row.priority !== priority) {
        row = { site, priority, growing, outlived, count: 0, calls: 0, time: 0, errors: 0 };
        if (key) marked.set(key, row);
        else others.push(row);
      }
      row.count++;
      row.calls += stats?.calls ?? 0;
      row.time += stats?.time ?? 0;
      row.errors += stats?.errors ?? 0;
    }
    return [...marked.values(), ...others];
  }
}

/** A pipe is listed once under each event that its operators have subscribed to. */
function registrationsOf(record: SubscriptionRecord): Iterable<Registration> {
  return record.inner.size
    ? new Map(Array.from(record.inner, (registration) => [registration.event, registration])).values()
    : [record];
}
