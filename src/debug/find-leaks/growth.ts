import {
  groupBy,
  isListed,
  labelOf,
  liveOf,
  namedRegistrationOf,
  pilesOf,
  UNNAMED,
  type SubscriptionRecord,
} from '../tracker/records.js';
import { listNames } from '../tracker/report.js';
import { UNKNOWN } from '../tracker/site.js';
import type { RunLog } from './run-log.js';

/** A line that left more behind in every run of an action. */
export interface Leak {
  /** What was left, such as `resize on window` or `setInterval`. Several names are separated by commas. */
  name: string;
  /** The nearest line of your code, as `file:line`, or `'unknown'` if none was on the stack. */
  site: string;
  /** How many were left by all the runs together, without the warm-up. */
  count: number;
}

/**
 * Returns the sites that grew in each of the runs from 1 to `repeat`, the worst first.
 * @internal
 */
export function findGrowth(log: RunLog, repeat: number): Leak[] {
  const runs = Array.from({ length: repeat }, (_, index) => index + 1);
  const listed = (records: SubscriptionRecord[]): Map<string, SubscriptionRecord[]> =>
    groupBy(
      records.filter((record) => isListed(record, log.watcher)),
      ({ site }) => site.label,
    );
  const released = listed([...log.records].filter((record) => log.endOf(record) < Infinity));
  const leaks: Leak[] = [];

  for (const [site, left] of listed(leftBehind(log))) {
    // What a run ends of an earlier run's counts against it, so replacing a singleton is no growth.
    const names = new Set(left.map(nameOf));
    const replaced = released.get(site)?.filter((record) => names.has(nameOf(record))) ?? [];
    const countAfter = (run: number): number =>
      countOf(
        log,
        [...left, ...replaced].filter((record) => log.startOf(record) <= run && run < log.endOf(record)),
      );
    const grewIn = (run: number): boolean =>
      left.some((record) => log.startOf(record) === run) && countAfter(run) > countAfter(run - 1);
    if (!runs.every(grewIn)) continue;
    const counted = left.filter((record) => runs.includes(log.startOf(record)));
    const knownNames = counted.map(nameOf).filter((name) => name !== UNNAMED);
    leaks.push({ name: listNames(knownNames) || UNNAMED, site, count: countOf(log, counted) });
  }
  // What a leaked object goes on to start has no line of the app's, and goes away when the named leak is mended.
  const named = leaks.filter(({ site }) => site !== UNKNOWN);
  return (named.length ? named : leaks).sort((a, b) => b.count - a.count);
}

/** The active records, without the listeners on targets that a run made for itself. */
function leftBehind(log: RunLog): SubscriptionRecord[] {
  const live = liveOf(log.records);
  // A target that got listeners in several runs has outlived a run, wherever it is.
  const spansRuns = (pile: SubscriptionRecord[]): boolean => new Set(pile.map((each) => log.startOf(each))).size > 1;
  const piled = new Set(pilesOf(live).filter(spansRuns).flat());
  return live.filter((record) => {
    const { target } = record;
    if (!target || target.place() === 'global' || piled.has(record)) return true;
    const node = target.node();
    return !!node && log.wasInPage(node, record);
  });
}

function nameOf(record: SubscriptionRecord): string {
  return labelOf(namedRegistrationOf(record).event);
}

/** What one subscription has left behind on its own line counts once, such as a `shareReplay` and its listener. */
function countOf(log: RunLog, records: SubscriptionRecord[]): number {
  function outermost(record: SubscriptionRecord): SubscriptionRecord {
    const { outer, site } = record;
    return outer?.site.label === site.label && log.startOf(outer) === log.startOf(record) ? outermost(outer) : record;
  }
  return new Set(records.map(outermost)).size;
}
