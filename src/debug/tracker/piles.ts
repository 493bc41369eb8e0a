import { UNNAMED, type EventRecord, type SubscriptionRecord } from './records.js';

export interface PileWarning {
  name: string;
  site: string;
  /** How many of the event's subscriptions come from `site`. */
  count: number;
  message: string;
}

interface Pile {
  /** With the site that each was counted under. */
  readonly records: Map<SubscriptionRecord, string>;
  readonly bySite: Map<string, number>;
  readonly warned: Set<string>;
}

/** Warns of the site with the most subscriptions on a crowded event: once, until all of that site's have ended. */
export class PileDetector {
  readonly #piles = new WeakMap<EventRecord, Pile>();
  readonly #limit: number;
  readonly #warn: (warning: PileWarning) => void;

  constructor(limit: number, warn: (warning: PileWarning) => void) {
    this.#limit = limit;
    this.#warn = warn;
  }

  add(record: SubscriptionRecord): void {
    const pile: Pile = this.#piles.get(record.event) ?? { records: new Map(), bySite: new Map(), warned: new Set() };
    const { records, bySite, warned } = pile;
    this.#piles.set(record.event, pile);
    records.set(record, record.site.label);
    bySite.set(record.site.label, (bySite.get(record.site.label) ?? 0) + 1);
    if (records.size < this.#limit) return;

    const [site, count] = [...bySite].reduce((most, next) => (next[1] > most[1] ? next : most));
    // Many sites with one subscription each are a popular event, and no pile.
    if (count < Math.min(2, this.#limit) || warned.has(site)) return;
    warned.add(site);
    const name = record.event.name ?? UNNAMED;
    this.#warn({
      name,
      site,
      count,
      message: `Possible leak: ${count} of the ${records.size} subscriptions to ${name} come from ${site}`,
    });
  }

  remove(record: SubscriptionRecord): void {
    const pile = this.#piles.get(record.event);
    const site = pile?.records.get(record);
    if (!pile || site === undefined) return;
    pile.records.delete(record);
    const left = pile.bySite.get(site)! - 1;
    pile.bySite.set(site, left);
    if (!left) pile.warned.delete(site);
  }
}
