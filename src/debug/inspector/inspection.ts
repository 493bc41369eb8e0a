import { byCallingOrder, type Priority } from '../../emitter/handler-list.js';
import { preview } from './preview.js';
import {
  countBy,
  hasOutlived,
  isListed,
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

/** What points to a leak. */
export interface Marks {
  growing: boolean;
  outlived: boolean;
}

/** Handlers that share a site and a priority, and are next to each other or have the same marks. */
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
  /** The marked ones, and then the others in running order. */
  readonly rows: HandlerRow[];
}

export interface TimelineEntry extends RaiseRecord {
  readonly preview: string;
}

interface Trend {
  readonly count: number;
  /** How often the count has risen since it last fell. */
  readonly rises: number;
  /** The newest subscription at the first of those readings, or at the fall. */
  readonly baseline: number;
}

type Handler = readonly [Attachment, SubscriptionRecord];

/** What the inspector knows, in bounded memory: the live subscriptions and the latest raises. */
export class Inspection implements Watcher {
  readonly rxjs: boolean;
  readonly outlived = true;
  raiseCount = 0;
  readonly #records = new Set<SubscriptionRecord>();
  #timeline: TimelineEntry[] = [];
  #previewTime = 0;
  /** By site, as of the last refresh. */
  #trends = new Map<string, Trend>();

  constructor(rxjs = false) {
    this.rxjs = rxjs;
  }

  subscribed(record: SubscriptionRecord): void {
    this.#records.add(record);
    if (!record.site.resolved) void record.site.resolve();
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
    const live = liveOf(this.#records).filter((record) => isListed(record, this.rxjs));
    this.#updateTrends(live);

    const byEvent = new Map<EventRecord, Handler[]>();
    for (const record of live) {
      for (const place of placesOf(record)) {
        if (!byEvent.has(place.event)) byEvent.set(place.event, []);
        byEvent.get(place.event)!.push([place, record]);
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
    const baseline = live.at(-1)?.order ?? 0;
    this.#trends = new Map();
    for (const [site, count] of countBy(live, (record) => record.site.label)) {
      const last = before.get(site);
      const hasHeld = last && count >= last.count;
      const rises = hasHeld ? last.rises + Number(count > last.count) : last ? 0 : 1;
      this.#trends.set(site, { count, rises, baseline: hasHeld ? last.baseline : baseline });
    }
  }

  #rowsOf(handlers: Handler[]): HandlerRow[] {
    // A site may serve many events, as a helper of the app's does. It grows only on those that have gained by it.
    const growingSites = new Set<string>();
    for (const [, { site, order }] of handlers) {
      const { rises, baseline } = this.#trends.get(site.label)!;
      if (rises >= RISES_TO_MARK && order > baseline) growingSites.add(site.label);
    }

    const marked = new Map<string, HandlerRow>();
    const others: HandlerRow[] = [];
    for (const [{ priority, usage }, record] of handlers) {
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
      row.calls += usage?.calls ?? 0;
      row.time += usage?.time ?? 0;
      row.errors += usage?.errors ?? 0;
    }
    return [...marked.values(), ...others];
  }
}

/** A pipe stands wherever its operators have subscribed, once on each event. */
function placesOf(record: SubscriptionRecord): Iterable<Attachment> {
  return record.parts.size ? new Map(Array.from(record.parts, (part) => [part.event, part])).values() : [record];
}
