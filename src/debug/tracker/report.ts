import { groupBy, namedRegistrationOf, reportedNameOf, UNNAMED, type SubscriptionRecord } from './records.js';

const MAX_NAMES = 5;

export const IGNORE_HINT =
  "To allow one, put a part of its site or name in the options: { ignore: ['legacy/', /^resize/] }";

/** The message of a failed check. It has a line for each site, starting with the one that made the most. */
export function describeLeaks(leaks: SubscriptionRecord[]): string {
  const lines = [...groupBy(leaks, ({ site }) => site.label)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([site, records]) => {
      const names = listNames(records.map((record) => reportedNameOf(record, namedRegistrationOf(record).event)));
      return `  ${records.length} × ${site} ${names === UNNAMED ? names : `(${names})`}`;
    });
  const noun = leaks.every(({ kind }) => kind === 'subscription') ? 'subscription' : 'resource';
  return [`${leaks.length} ${leaks.length > 1 ? `${noun}s are` : `${noun} is`} still live:`, ...lines].join('\n');
}

/** Joins the first few distinct names. */
export function listNames(names: string[]): string {
  const distinct = [...new Set(names)];
  return distinct.slice(0, MAX_NAMES).join(', ') + (distinct.length > MAX_NAMES ? ', …' : '');
}
