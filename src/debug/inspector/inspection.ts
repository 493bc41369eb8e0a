import { byCallingOrder, type Priority } from '../../emitter/handler-list.js';
import { toSelection, type TrackingOptions } from '../tracker/options.js';
import {
  groupBy,
  hasOutlived,
  isListed,
  labelOf,
  liveOf,
  type EventRecord,
  type RaiseRecord,
  type Registration,
  type SubscriptionRecord,
  type Watcher,
} from '../tracker/records.js';
import { addedSince } from './baseline.js';
import { markOwned, noteHandle } from './ownership.js';
import { Timeline, type TimelineEntry } from './timeline.js';
import { Trends } from './trends.js';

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
  /** False for a resource, whose calls aren't counted. */
  readonly isMeasured: boolean;
  count: number;
  calls: number;
  time: number;
  errors: number;
}

export interface EventSummary extends Marks {
  /** Identifies the event from one refresh to the next. */
  readonly key: EventRecord | string;
  readonly name: string;
  readonly count: number;
  /** The marked rows come first, the largest at the top. The others follow in calling order. */
  readonly rows: HandlerRow[];
}

type Handler = readonly [Registration, SubscriptionRecord];

/** The data that the inspector shows: the active subscriptions and resources, and a limited number of raises. */
export class Inspection implements Watcher {
  // The constructor assigns this with the other fields of a `Selection`.
  declare readonly rxjs: boolean;
  readonly outlived = true;
  readonly raises = new Timeline();
  readonly #records = new Set<SubscriptionRecord>();
  readonly #trends = new Trends();
  #baseline: SubscriptionRecord[] | undefined;

  constructor(options: TrackingOptions = {}) {
    Object.assign(this, toSelection(options));
  }

  get hasBaseline(): boolean {
    return !!this.#baseline;
  }

  subscribed(record: SubscriptionRecord): void {
    this.#records.add(record);
    if (!record.site.resolved) void record.site.resolve();
  }

  connected(record: SubscriptionRecord, handle: unknown): void {
    noteHandle(record, handle);
  }

  owned(handle: unknown): void {
    markOwned(handle);
  }

  released(record: SubscriptionRecord): void {
    this.#records.delete(record);
  }

  raised(raise: RaiseRecord, value: unknown): void {
    this.raises.add(raise, value);
  }

  /** The raises that are kept, oldest first. */
  timeline(): TimelineEntry[] {
    return this.raises.entries();
  }

  /** Makes what is active now the baseline, or removes the baseline if there is one. */
  toggleBaseline(): void {
    this.#baseline = this.#baseline ? undefined : this.#active();
  }

  /** Updates the trends, and returns the events to list. */
  refresh(): { subscriptions: number; events: EventSummary[] } {
    this.raises.renewPreviewBudget();
    const active = this.#active();
    const growing = this.#trends.update(active);
    const listed = this.#baseline ? addedSince(this.#baseline, active) : active;

    const handlers = listed.flatMap((record) => registrationsOf(record).map((each): Handler => [each, record]));
    const byEvent = groupBy(handlers, ([{ event }]) => keyOf(event));
    const events = Array.from(byEvent, ([key, ofEvent]) => summarize(key, ofEvent, growing));
    return { subscriptions: listed.length, events };
  }

  #active(): SubscriptionRecord[] {
    for (const record of this.#records) if (record.collected) this.#records.delete(record);
    return liveOf(this.#records).filter((record) => isListed(record, this));
  }
}

/** Each call of `interval(…)` makes a new Observable. Those are listed together, so that a leak has a single row. */
function keyOf(event: EventRecord): EventRecord | string {
  return event.startsWork && event.name === undefined ? labelOf(event) : event;
}

function summarize(key: EventRecord | string, handlers: Handler[], growing: Set<SubscriptionRecord>): EventSummary {
  const rows = rowsOf(
    handlers.sort(([a], [b]) => byCallingOrder(a, b)),
    growing,
  );
  return {
    key,
    name: typeof key === 'string' ? key : labelOf(key),
    count: handlers.length,
    growing: rows.some((row) => row.growing),
    outlived: rows.some((row) => row.outlived),
    rows,
  };
}

function rowsOf(handlers: Handler[], growingRecords: Set<SubscriptionRecord>): HandlerRow[] {
  const marked = new Map<string, HandlerRow>();
  const others: HandlerRow[] = [];
  for (const [{ priority, stats }, record] of handlers) {
    const site = record.site.label;
    const growing = growingRecords.has(record);
    const outlived = record.site.resolved && hasOutlived(record);
    const key = growing || outlived ? `${outlived} ${priority} ${site}` : undefined;
    let row = key ? marked.get(key) : others.at(-1);
    if (row?.site !== site || row.priority !== priority) {
      const isMeasured = record.kind === 'subscription';
      row = { site, priority, growing, outlived, isMeasured, count: 0, calls: 0, time: 0, errors: 0 };
      if (key) marked.set(key, row);
      else others.push(row);
    }
    row.count++;
    row.calls += stats?.calls ?? 0;
    row.time += stats?.time ?? 0;
    row.errors += stats?.errors ?? 0;
  }
  return [...[...marked.values()].sort((a, b) => b.count - a.count), ...others];
}

/** A pipe is listed once under each event that its operators have subscribed to. */
function registrationsOf(record: SubscriptionRecord): Registration[] {
  return record.inner.size
    ? [...new Map(Array.from(record.inner, (registration) => [registration.event, registration])).values()]
    : [record];
}
