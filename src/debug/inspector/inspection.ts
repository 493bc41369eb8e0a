import { byRunningOrder, type Priority } from '../../emitter/handler-list.js';
import { preview } from './preview.js';
import {
  countBy,
  liveOf,
  UNNAMED,
  type Attachment,
  type EventRecord,
  type RaiseRecord,
  type SubscriptionRecord,
  type Watcher,
} from '../tracker/records.js';

const TIMELINE_LENGTH = 200;
/** Listing the keys of a huge object takes long. Past this many ms between two refreshes, values go unpreviewed. */
const PREVIEW_BUDGET = 25;
const RISES_TO_MARK = 4;

/** Handlers that are next to each other, and share a site and a priority. */
export interface HandlerRow {
  readonly site: string;
  readonly priority: Priority;
  readonly growing: boolean;
  count: number;
  calls: number;
  time: number;
  errors: number;
}

export interface EventSummary {
  readonly event: EventRecord;
  readonly name: string;
  readonly count: number;
  readonly growing: boolean;
  /** In running order. */
  readonly rows: HandlerRow[];
}

export interface TimelineEntry extends RaiseRecord {
  readonly preview: string;
}

/** What the inspector knows, in bounded memory: the live subscriptions and the latest raises. */
export class Inspection implements Watcher {
  raiseCount = 0;
  readonly #records = new Set<SubscriptionRecord>();
  #timeline: TimelineEntry[] = [];
  #previewTime = 0;
  /** For each site, its count at the last refresh and how often that has risen since it last fell. */
  #trends = new Map<string, { count: number; rises: number }>();

  subscribed(record: SubscriptionRecord): void {
    this.#records.add(record);
  }

  gone(record: SubscriptionRecord): void {
    this.#records.delete(record);
  }

  raised(raise: RaiseRecord, value: unknown): void {
    let text = '…';
    if (this.#previewTime < PREVIEW_BUDGET) {
      // Spent in advance, in case the value is a proxy that raises when it is read.
      const spent = this.#previewTime;
      const start = performance.now();
      this.#previewTime = Infinity;
      text = value === undefined ? '' : preview(value);
      this.#previewTime = spent + performance.now() - start;
    }
    this.raiseCount++;
    if (this.#timeline.push({ ...raise, preview: text }) > 2 * TIMELINE_LENGTH) this.#timeline = this.timeline();
  }

  /** The oldest first. */
  timeline(): TimelineEntry[] {
    return this.#timeline.slice(-TIMELINE_LENGTH);
  }

  /** Takes a new reading. */
  refresh(): { subscriptions: number; events: EventSummary[] } {
    this.#previewTime = 0;
    for (const record of this.#records) if (record.collected) this.#records.delete(record);
    const live = liveOf(this.#records);
    this.#updateTrends(live);

    const byEvent = new Map<EventRecord, [Attachment, SubscriptionRecord][]>();
    for (const record of live) {
      for (const place of placesOf(record)) {
        if (!byEvent.has(place.event)) byEvent.set(place.event, []);
        byEvent.get(place.event)!.push([place, record]);
      }
    }
    const events = Array.from(byEvent, ([event, handlers]) => {
      const rows = this.#rowsOf(handlers.sort(([a], [b]) => byRunningOrder(a, b)));
      return {
        event,
        name: event.name ?? UNNAMED,
        count: handlers.length,
        growing: rows.some((row) => row.growing),
        rows,
      };
    });
    return { subscriptions: live.length, events };
  }

  #updateTrends(live: SubscriptionRecord[]): void {
    const before = this.#trends;
    this.#trends = new Map();
    for (const [site, count] of countBy(live, (record) => record.site)) {
      const last = before.get(site) ?? { count: 0, rises: 0 };
      this.#trends.set(site, { count, rises: count < last.count ? 0 : last.rises + Number(count > last.count) });
    }
  }

  #rowsOf(handlers: [Attachment, SubscriptionRecord][]): HandlerRow[] {
    const rows: HandlerRow[] = [];
    for (const [{ priority }, { site, calls, time, errors }] of handlers) {
      let row = rows.at(-1);
      if (row?.site !== site || row.priority !== priority) {
        const growing = this.#trends.get(site)!.rises >= RISES_TO_MARK;
        rows.push((row = { site, priority, growing, count: 0, calls: 0, time: 0, errors: 0 }));
      }
      row.count++;
      row.calls += calls;
      row.time += time;
      row.errors += errors;
    }
    return rows;
  }
}

/** A pipe stands wherever its operators have subscribed, once on each event. */
function placesOf(record: SubscriptionRecord): Iterable<Attachment> {
  return record.parts.size ? new Map(Array.from(record.parts, (part) => [part.event, part])).values() : [record];
}
