import { guarded } from '../../errors/report.js';
import { reportedNameOf, type EventRecord, type SubscriptionRecord } from './records.js';
import type { Site } from './site.js';

/** A warning that subscriptions are piling up on one event, which suggests a leak. */
export interface TooManySubscriptionsWarning {
  /** The name of the event. */
  name: string;
  /** The call site that made the most subscriptions, as `file:line`. */
  site: string;
  /** How many of the event's subscriptions were made at `site`. */
  count: number;
  message: string;
}

// The counts are keyed by site, because a site's label changes when its source map loads. Several sites may share a
// label.
interface EventCounts {
  readonly records: Set<SubscriptionRecord>;
  readonly bySite: Map<Site, number>;
  readonly warned: Set<Site>;
}

/**
 * Implements `warnAt`. When an event has too many subscriptions, it warns about the call site that made the most. It
 * warns about that site again only after all of the site's subscriptions have ended.
 */
export class LeakWarner {
  readonly #byEvent = new WeakMap<EventRecord, EventCounts>();
  readonly #limit: number;
  readonly #warn: (warning: TooManySubscriptionsWarning, site: Site) => void;

  constructor(limit: number, warn: (warning: TooManySubscriptionsWarning, site: Site) => void) {
    this.#limit = limit;
    this.#warn = warn;
  }

  add(record: SubscriptionRecord): void {
    const counts: EventCounts = this.#byEvent.get(record.event) ?? {
      records: new Set(),
      bySite: new Map(),
      warned: new Set(),
    };
    const { records, bySite, warned } = counts;
    this.#byEvent.set(record.event, counts);
    records.add(record);
    bySite.set(record.site, (bySite.get(record.site) ?? 0) + 1);
    if (records.size < this.#limit) return;

    const byLabel = new Map<string, number>();
    for (const [{ label }, count] of bySite) byLabel.set(label, (byLabel.get(label) ?? 0) + count);
    const [site, count] = [...byLabel].reduce((most, next) => (next[1] > most[1] ? next : most));
    // If each site has one subscription, the event is merely popular.
    if (count < Math.min(2, this.#limit) || findByLabel(site, warned)) return;
    const busiestSite = findByLabel(site, bySite.keys())!;
    warned.add(busiestSite);
    const name = reportedNameOf(record, record.event);
    const message = `Possible leak: ${count} of the ${records.size} subscriptions to ${name} come from ${site}`;
    this.#warn({ name, site, count, message }, busiestSite);
  }

  remove(record: SubscriptionRecord): void {
    const counts = this.#byEvent.get(record.event);
    if (!counts?.records.delete(record)) return;
    const { bySite, warned } = counts;
    const left = bySite.get(record.site)! - 1;
    if (left) return void bySite.set(record.site, left);
    bySite.delete(record.site);
    for (const site of warned) if (!findByLabel(site.label, bySite.keys())) warned.delete(site);
  }
}

function findByLabel(label: string, sites: Iterable<Site>): Site | undefined {
  return [...sites].find((site) => site.label === label);
}

/**
 * The default `onWarning`. If the source map loads after the warning, a second message gives the line in the source.
 */
export function warnOnConsole(warning: TooManySubscriptionsWarning, site: Site): void {
  console.warn(warning.message);
  site.whenResolved(() => {
    if (site.label !== warning.site) guarded(() => console.info(`In the source, ${warning.site} is ${site.label}`));
  });
}

/** @deprecated Use `TooManySubscriptionsWarning`, which is the same type. */
export type PileWarning = TooManySubscriptionsWarning;
