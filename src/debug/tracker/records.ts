import type { Priority } from '../../emitter/handler-list.js';
import type { Site } from './site.js';

// Nothing here refers to a handler, a source or a value, so diagnostics keep nothing alive.

/** One event. Its identity is that of this object. */
export interface EventRecord {
  readonly name: string | undefined;
  /** For a DOM event, such as `button#save`. */
  readonly target: string | undefined;
}

/** What a handler has done so far. */
export interface Usage {
  calls: number;
  /** Milliseconds in the handler, nested raises included. */
  time: number;
  errors: number;
}

/** A place in the handler list of an event. */
export interface Attachment {
  readonly event: EventRecord;
  readonly priority: Priority;
  readonly order: number;
  /** Of the handler that this place leads to, if there is one. */
  usage: Usage | undefined;
}

/** One subscription as its user sees it. */
export interface SubscriptionRecord extends Attachment {
  readonly site: Site;
  /** Its source is a plain RxJS Observable. */
  readonly plain: boolean;
  /** It is the user's, though a helper made the call. */
  readonly delegated: boolean;
  /** The subscription that was connecting when this one was made, if one of the two is plain. */
  readonly outer: SubscriptionRecord | undefined;
  readonly since: number;
  /** The live subscriptions that its operators have made. */
  readonly parts: Set<Attachment>;
  state: 'open' | 'ended';
  /** Nothing refers to the subscription any more. */
  collected: boolean;
  /** It was made in a setup, and was still live when that scope had ended. See `hasOutlived`. */
  survived: boolean;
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
  /** Whether it lists plain RxJS subscriptions. It hears of every record either way: see `isListed`. */
  readonly rxjs: boolean;
  /** Whether it cares what outlives its scope. */
  readonly outlived: boolean;
  subscribed(record: SubscriptionRecord): void;
  /** It is in place, and was neither refused nor over at once. */
  settled?(record: SubscriptionRecord): void;
  survived?(record: SubscriptionRecord): void;
  ended?(record: SubscriptionRecord): void;
  /** It has ended, and so have all its parts. */
  gone(record: SubscriptionRecord): void;
  raised?(raise: RaiseRecord, value: unknown): void;
}

export const UNNAMED = '(unnamed)';

/** In a bundle, this can be told only once the site is resolved. */
function isUsers(record: SubscriptionRecord): boolean {
  return record.delegated || record.site.direct;
}

/** Whether a watcher lists `record`: not a library's own use of RxJS, nor what another record already stands for. */
export function isListed(record: SubscriptionRecord, rxjs: boolean): boolean {
  if (record.plain && !(rxjs && isUsers(record))) return false;
  return !(record.outer?.state === 'open' && isListed(record.outer, rxjs));
}

export function hasOutlived(record: SubscriptionRecord): boolean {
  return record.survived && isUsers(record.outer ?? record);
}

/**
 * Those of `records` that still hold on to something. One that has ended may have left a part behind, through
 * `share`. That part serves the others on the same event, and counts once none of them is left.
 */
export function liveOf(records: Set<SubscriptionRecord>): SubscriptionRecord[] {
  const all = [...records];
  const inUse = new Set(all.filter(({ state }) => state === 'open').map(({ event }) => event));
  // The parts of a plain subscription have records of their own.
  return all.filter(
    ({ state, event, parts, plain }) => state === 'open' || (parts.size && !plain && !inUse.has(event)),
  );
}

/** Where `record` is best known by: its own event, or else the first named one that its operators have subscribed to. */
export function namedPlaceOf(record: SubscriptionRecord): Attachment {
  if (record.event.name !== undefined) return record;
  return [...record.parts].find((part) => part.event.name !== undefined) ?? record;
}

export function countBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, number> {
  const counts = new Map<K, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return counts;
}
