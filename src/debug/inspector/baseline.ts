import { countBy, groupBy, hasOutlived, labelOf, type SubscriptionRecord } from '../tracker/records.js';

/**
 * Returns what `active` has in addition to `baseline`. Records are compared by site and name, so a view that has been
 * closed and opened again adds nothing.
 */
export function addedSince(baseline: SubscriptionRecord[], active: SubscriptionRecord[]): SubscriptionRecord[] {
  // The baseline is counted anew each time, because a site's label changes when its source map has loaded.
  const before = countBy(baseline, keyOf);
  return [...groupBy(active, keyOf)].flatMap(([key, records]) =>
    // A record that has outlived its scope is kept in preference to the healthy one that replaced it.
    records.sort((a, b) => Number(hasOutlived(a)) - Number(hasOutlived(b))).slice(before.get(key) ?? 0),
  );
}

function keyOf({ site, event }: SubscriptionRecord): string {
  return `${site.label} ${labelOf(event)}`;
}
