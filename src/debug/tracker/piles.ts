import { guarded } from '../../errors/report.js';
import { UNNAMED, type EventRecord, type SubscriptionRecord } from './records.js';
import type { Site } from './site.js';

export interface PileWarning {
  name: string;
  site: string;
  /** How many of the event's subscriptions come from `site`. */
  count: number;
  message: string;
}

// By site and not by its label, which changes when a source map comes in. Several sites may share a label.
interface Pile {
  readonly records: Set<SubscriptionRecord>;
  readonly bySite: Map<Site, number>;
  readonly warned: Set<Site>;
}

/** Warns of the site with the most subscriptions on a crowded event: once, until all of that site's have ended. */
export class PileDetector {
  readonly #piles = new WeakMap<EventRecord, Pile>();
  readonly #limit: number;
  readonly #warn: (warning: PileWarning, site: Site) => void;

  constructor(limit: number, warn: (warning: PileWarning, site: Site) => void) {
    this.#limit = limit;
    this.#warn = warn;
  }

  add(record: SubscriptionRecord): void {
    const pile: Pile = this.#piles.get(record.event) ?? { records: new Set(), bySite: new Map(), warned: new Set() };
    const { records, bySite, warned } = pile;
    this.#piles.set(record.event, pile);
    records.add(record);
    bySite.set(record.site, (bySite.get(record.site) ?? 0) + 1);
    if (records.size < this.#limit) return;

    const byLabel = new Map<string, number>();
    for (const [{ label }, count] of bySite) byLabel.set(label, (byLabel.get(label) ?? 0) + count);
    const [site, count] = [...byLabel].reduce((most, next) => (next[1] > most[1] ? next : most));
    // Many sites with one subscription each are a popular event, and no pile.
    if (count < Math.min(2, this.#limit) || labelled(site, warned)) return;
    const culprit = labelled(site, bySite.keys())!;
    warned.add(culprit);
    const name = record.event.name ?? UNNAMED;
    const message = `Possible leak: ${count} of the ${records.size} subscriptions to ${name} come from ${site}`;
    this.#warn({ name, site, count, message }, culprit);
  }

  remove(record: SubscriptionRecord): void {
    const pile = this.#piles.get(record.event);
    if (!pile?.records.delete(record)) return;
    const { bySite, warned } = pile;
    const left = bySite.get(record.site)! - 1;
    if (left) return void bySite.set(record.site, left);
    bySite.delete(record.site);
    for (const site of warned) if (!labelled(site.label, bySite.keys())) warned.delete(site);
  }
}

function labelled(label: string, sites: Iterable<Site>): Site | undefined {
  return [...sites].find((site) => site.label === label);
}

/** Where a warning goes by default. If it came ahead of the source map, the true line follows it. */
export function warnOnConsole(warning: PileWarning, site: Site): void {
  console.warn(warning.message);
  site.whenResolved(() => {
    if (site.label !== warning.site) guarded(() => console.info(`In the source, ${warning.site} is ${site.label}`));
  });
}
