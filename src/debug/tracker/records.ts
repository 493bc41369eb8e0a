import type { Priority } from '../../emitter/handler-list.js';
import type { Site } from './site.js';

// Nothing here refers to a handler, a source or a value, so diagnostics keep nothing alive.

/** One event. Two records describe the same event only if they are the same object. */
export interface EventRecord {
  readonly name: string | undefined;
  /** The target of a DOM event, such as `button#save`. */
  readonly target: string | undefined;
}

/** What a handler has done so far. */
export interface HandlerStats {
  calls: number;
  /** Milliseconds spent in the handler, including nested raises. */
  time: number;
  errors: number;
}

/** One entry in the handler list of an event. A pipe has one on each event that its operators subscribe to. */
export interface Registration {
  readonly event: EventRecord;
  readonly priority: Priority;
  readonly order: number;
  /** The statistics of the handler that this entry leads to, if there is one. */
  stats: HandlerStats | undefined;
}

/** One call of `subscribe` as the user sees it, however many subscriptions its operators make. */
export interface SubscriptionRecord extends Registration {
  readonly site: Site;
  /** Whether the source is a plain RxJS Observable. */
  readonly plain: boolean;
  /** Whether a helper, such as `nextEvent` or `firstValueFrom`, subscribed on the user's behalf. */
  readonly viaHelper: boolean;
  /** The subscription that was connecting when this one was made. It is set only if one of the two is plain. */
  readonly outer: SubscriptionRecord | undefined;
  readonly since: number;
  /** The live subscriptions that its operators have made. */
  readonly inner: Set<Registration>;
  state: 'open' | 'ended';
  /** Whether the subscription has been garbage-collected. */
  collected: boolean;
  /** Whether it was made during a setup, and was still live after that scope had ended. See `hasOutlived`. */
  outlivedScope: boolean;
}

export interface RaiseRecord {
  readonly id: number;
  readonly name: string | undefined;
  /** How many raises led to this one. */
  readonly depth: number;
  readonly cause: { readonly id: number; readonly name: string | undefined } | undefined;
}

/** A tracker or an inspector: an object that the recorder notifies of subscriptions and raises. */
export interface Watcher {
  /** Whether it lists plain RxJS subscriptions. It is notified of every record anyway, and filters with `isListed`. */
  readonly rxjs: boolean;
  /** Whether it reports subscriptions that outlive their scope. */
  readonly outlived: boolean;
  subscribed(record: SubscriptionRecord): void;
  /** Called once the subscription has connected, unless it was refused or ended at once. */
  connected?(record: SubscriptionRecord): void;
  outlivedScope?(record: SubscriptionRecord): void;
  ended?(record: SubscriptionRecord): void;
  /** Called once the subscription and all its inner subscriptions have ended. */
  released(record: SubscriptionRecord): void;
  raised?(raise: RaiseRecord, value: unknown): void;
}

export const UNNAMED = '(unnamed)';

/** In a bundle, the result is reliable only after the site has been resolved. */
function isMadeByUser(record: SubscriptionRecord): boolean {
  return record.viaHelper || record.site.direct;
}

/**
 * Whether a watcher lists `record`. It leaves out a library's own use of RxJS, and what a listed record already covers.
 */
export function isListed(record: SubscriptionRecord, rxjs: boolean): boolean {
  if (record.plain && !(rxjs && isMadeByUser(record))) return false;
  return !(record.outer?.state === 'open' && isListed(record.outer, rxjs));
}

export function hasOutlived(record: SubscriptionRecord): boolean {
  return record.outlivedScope && isMadeByUser(record.outer ?? record);
}

/**
 * The records that still hold on to a source. A subscription that has ended may have left an inner one behind through
 * `share`. That one counts as live only when the event has no open subscription that could be using it.
 */
export function liveOf(records: Set<SubscriptionRecord>): SubscriptionRecord[] {
  const all = [...records];
  const inUse = new Set(all.filter(({ state }) => state === 'open').map(({ event }) => event));
  // The inner subscriptions of a plain subscription have records of their own.
  return all.filter(
    ({ state, event, inner, plain }) => state === 'open' || (inner.size && !plain && !inUse.has(event)),
  );
}

/**
 * The registration to name `record` by: its own if that event has a name, or else the first inner one whose event does.
 */
export function namedRegistrationOf(record: SubscriptionRecord): Registration {
  if (record.event.name !== undefined) return record;
  return [...record.inner].find((registration) => registration.event.name !== undefined) ?? record;
}

export function countBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, number> {
  const counts = new Map<K, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return counts;
}
