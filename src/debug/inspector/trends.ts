import { groupBy, type SubscriptionRecord } from '../tracker/records.js';
import { isOwned } from './ownership.js';

/** A site is growing once it has reached a new peak in this many refreshes, without falling in between. */
const RISES_TO_MARK = 3;

/** How the number of one site's repeats has been changing. A repeat is each record of a pile after the first. */
interface Trend {
  readonly repeats: number;
  /** The most repeats so far. A list that only gets back its rows stays within it. */
  readonly peak: number;
  readonly rises: number;
  /** The `order` of the site's newest record when the rises began. */
  readonly newestAtStart: number;
}

/** Finds the sites that keep adding subscriptions which nothing is known to own. */
export class Trends {
  readonly #bySite = new Map<string, Trend>();

  /** Takes the active records, oldest first, and returns those that belong to a growing pile. */
  update(active: SubscriptionRecord[]): Set<SubscriptionRecord> {
    const unowned = active.filter((record) => record.site.resolved && !isOwned(record));
    const bySite = groupBy(unowned, ({ site }) => site.label);
    const growing: SubscriptionRecord[][] = [];
    for (const site of new Set([...this.#bySite.keys(), ...bySite.keys()])) {
      const records = bySite.get(site) ?? [];
      const piles = [...groupBy(records, ({ event }) => event.startsWork || event).values()];
      const trend = nextTrend(this.#bySite.get(site), records.length - piles.length, records.at(-1)?.order ?? -1);
      this.#bySite.set(site, trend);
      if (trend.rises < RISES_TO_MARK) continue;
      // One site may subscribe to many events. It is marked only on those where it has added subscriptions.
      for (const pile of piles) if (pile.length > 1 && pile.at(-1)!.order > trend.newestAtStart) growing.push(pile);
    }
    return new Set(growing.flat());
  }
}

function nextTrend(last: Trend | undefined, repeats: number, newest: number): Trend {
  const peak = Math.max(repeats, last?.peak ?? 0);
  if (!last || repeats < last.repeats) return { repeats, peak, rises: 0, newestAtStart: newest };
  return { ...last, repeats, peak, rises: last.rises + Number(peak > last.peak) };
}
