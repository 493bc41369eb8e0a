import type { Priority } from '../../emitter/handler-list.js';

// Nothing here refers to a handler, a source or a value, so diagnostics keep nothing alive.

/** One event. Its identity is that of this object. */
export interface EventRecord {
  readonly name: string | undefined;
}

/** A place in the handler list of an event. */
export interface Attachment {
  readonly event: EventRecord;
  readonly priority: Priority;
  readonly order: number;
}

/** One subscription as its user sees it. */
export interface SubscriptionRecord extends Attachment {
  readonly site: string;
  readonly since: number;
  /** The live subscriptions that its operators have made. */
  readonly parts: Set<Attachment>;
  state: 'open' | 'ended';
  /** Nothing refers to the subscription any more. */
  collected: boolean;
  calls: number;
  /** Milliseconds in the handler, nested raises included. */
  time: number;
  errors: number;
}

export interface RaiseRecord {
  readonly id: number;
  readonly name: string | undefined;
  /** How many raises led to this one. */
  readonly depth: number;
  readonly cause: { readonly id: number; readonly name: string | undefined } | undefined;
}

/** What a tracker or an inspector wants to hear of. */
export interface Watcher {
  subscribed(record: SubscriptionRecord): void;
  /** It is in place, and was neither refused nor over at once. */
  settled?(record: SubscriptionRecord): void;
  ended?(record: SubscriptionRecord): void;
  /** It has ended, and so have all its parts. */
  gone(record: SubscriptionRecord): void;
  raised?(raise: RaiseRecord, value: unknown): void;
}

export const UNNAMED = '(unnamed)';

/**
 * Those of `records` that still hold on to something. One that has ended may have left a part behind, through
 * `share`. That part serves the others on the same event, and counts once none of them is left.
 */
export function liveOf(records: Set<SubscriptionRecord>): SubscriptionRecord[] {
  const all = [...records];
  const inUse = new Set(all.filter(({ state }) => state === 'open').map(({ event }) => event));
  return all.filter(({ state, event, parts }) => state === 'open' || (parts.size && !inUse.has(event)));
}

export function countBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, number> {
  const counts = new Map<K, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return counts;
}
