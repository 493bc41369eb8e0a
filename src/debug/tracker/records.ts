import type { Priority } from '../../emitter/handler-list.js';
import type { Site } from './site.js';

// Nothing here refers to a handler, a source or a value, so diagnostics keep nothing alive.

/** One event. Two records describe the same event only if they are the same object. */
export interface EventRecord {
  readonly name: string | undefined;
  /** The target of a DOM event, such as `button#save`. */
  readonly target: string | undefined;
  /** What the event's owner is, such as `RxJS Subject` or `Socket`. It is set only where that is known to help. */
  readonly source: string | undefined;
  /**
   * Whether subscribing starts work that keeps the subscriber alive, as with `interval` or a topic. A subscription to
   * any other event can be garbage-collected with the emitter or element.
   */
  readonly startsWork: boolean;
}

/** A subscription, or one of the *resources* that `native` and `emitters` track. */
export type RecordKind = 'subscription' | 'listener' | 'emitter' | 'timer' | 'observer' | 'connection';

/** The target of a native listener. It is held weakly. */
export interface ListenerTarget {
  /**
   * Where the target is now. `'global'` is a window, the document or a media query. A node is in the `'page'` or has
   * been `'removed'`. Any other target, such as a socket or a signal, is `'elsewhere'`.
   */
  place(): 'global' | 'page' | 'removed' | 'elsewhere';
  /** The target, if it is a node that hasn't been garbage-collected. */
  node(): object | undefined;
}

/** A timeout or an animation frame. It has a record only if it turns out to renew itself. */
export interface PendingTimer {
  /** The `order` that its record would have. */
  readonly order: number;
  readonly delay: number;
  readonly isPending: boolean;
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

/** One call of `subscribe` as the user sees it, however many subscriptions its operators make. Or one resource. */
export interface SubscriptionRecord extends Registration {
  readonly kind: RecordKind;
  readonly site: Site;
  /** Only a record of the kind `'listener'` has this. */
  readonly target?: ListenerTarget | undefined;
  /** Whether Belfry subscribed for a purpose of its own, as a leader does for the other tabs. */
  readonly internal: boolean;
  /** Whether the source is a plain RxJS Observable. */
  readonly plain: boolean;
  /** Whether a helper, such as `nextEvent` or `firstValueFrom`, subscribed on the user's behalf. */
  readonly viaHelper: boolean;
  /** The subscription that was connecting when this one was made. For two Belfry streams, it isn't set. */
  readonly outer: SubscriptionRecord | undefined;
  readonly since: number;
  /** The live subscriptions that its operators have made. */
  readonly inner: Set<Registration>;
  state: 'open' | 'ended';
  /** Whether the subscription has been garbage-collected. */
  collected: boolean;
  /** Whether it was made during a setup, and was still live after that scope had ended. See `hasOutlived`. */
  outlivedScope: boolean;
  /** Whether it was made during a setup. */
  madeInSetup: boolean;
}

/** A raise. A value that arrives in another way, such as a click, also gets a record if it causes a raise. */
export interface RaiseRecord {
  readonly id: number;
  readonly name: string | undefined;
  /** How many raises led to this one. */
  readonly depth: number;
  readonly cause: RaiseRecord | undefined;
  /** The sites of the handlers that it has called so far. */
  readonly sites: Set<Site>;
}

/**
 * What a watcher lists. It is notified of every subscription, and of the resources that it asks for. It filters those
 * with `isListed`.
 */
export interface Selection {
  readonly rxjs: boolean;
  readonly native?: boolean;
  readonly emitters?: readonly object[];
  readonly ignore?: readonly (string | RegExp)[];
  /** Whether it also lists what a library has started for the app, under the app's nearest line. */
  readonly libraries?: boolean;
  /** Whether `outer`, while it is open, stands for `inner`, which started while it was connecting. Default: always. */
  standsFor?(outer: SubscriptionRecord, inner: SubscriptionRecord): boolean;
}

/** A tracker or an inspector: an object that the recorder notifies of subscriptions and raises. */
export interface Watcher extends Selection {
  /** Whether it reports subscriptions that outlive their scope. */
  readonly outlived: boolean;
  subscribed(record: SubscriptionRecord): void;
  /**
   * Called once the subscription has connected, unless it was refused or ended at once. `handle` is what the app holds
   * to end it with, such as a subscription, a signal or a timer's id. A watcher must not keep it alive.
   */
  connected?(record: SubscriptionRecord, handle: unknown): void;
  /** Called when a component has taken on the subscription with this handle. */
  owned?(handle: unknown): void;
  outlivedScope?(record: SubscriptionRecord): void;
  ended?(record: SubscriptionRecord): void;
  /** Called once the subscription and all its inner subscriptions have ended. */
  released(record: SubscriptionRecord): void;
  raised?(raise: RaiseRecord, value: unknown): void;
  timerSet?(timer: PendingTimer): void;
}

export const UNNAMED = '(unnamed)';

/** In a bundle, the result is reliable only after the site has been resolved. */
function isMadeByUser(record: SubscriptionRecord): boolean {
  return record.viaHelper || record.site.direct;
}

/** Whether a watcher with this selection lists `record`. */
export function isListed(record: SubscriptionRecord, selection: Selection): boolean {
  return isSelected(record, selection) && !isIgnored(record, selection);
}

/** Leaves out what libraries do for themselves, and what an enclosing subscription already stands for. */
function isSelected(record: SubscriptionRecord, selection: Selection): boolean {
  const { kind, plain, internal, site, outer } = record;
  if ((plain && !selection.rxjs) || (internal && !site.isKnown)) return false;
  if ((plain || kind !== 'subscription') && !selection.libraries && !isMadeByUser(record)) return false;
  if (outer?.state !== 'open' || selection.standsFor?.(outer, record) === false) return true;
  return !isSelected(outer, selection);
}

function isIgnored(record: SubscriptionRecord, { ignore }: Selection): boolean {
  if (!ignore?.length) return false;
  const { event } = namedRegistrationOf(record);
  // `search` ignores the `lastIndex` of a global expression, which `test` would use.
  return [record.site.label, labelOf(event), event.name ?? UNNAMED].some((text) =>
    ignore.some((pattern) => (typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0)),
  );
}

/** The most telling name for an event, such as `resize on window`, `message on Socket` or `RxJS Subject`. */
export function labelOf({ name, target, source }: EventRecord): string {
  const owner = target ?? source;
  return name !== undefined && owner ? `${name} on ${owner}` : (name ?? source ?? UNNAMED);
}

/** The name in a tracker's reports. A subscription has the bare name of its event, which released programs compare. */
export function reportedNameOf({ kind }: SubscriptionRecord, event: EventRecord): string {
  return kind === 'subscription' ? (event.name ?? UNNAMED) : labelOf(event);
}

export function hasOutlived(record: SubscriptionRecord): boolean {
  return record.outlivedScope && isMadeByUser(record.kind === 'subscription' ? (record.outer ?? record) : record);
}

/**
 * The records that still hold on to a source. A subscription that has ended may have left an inner one behind through
 * `share`. That one counts as live only when the event has no open subscription that could be using it. A native
 * listener counts if its target outlives components, or if its line has added several to that event.
 */
export function liveOf(records: Set<SubscriptionRecord>): SubscriptionRecord[] {
  const all = [...records];
  const inUse = new Set(
    all.filter(({ state, kind }) => state === 'open' && kind === 'subscription').map(({ event }) => event),
  );
  const piles = pilesOf(all.filter(({ state, target }) => state === 'open' && target?.place() === 'elsewhere'));
  const piled = new Set(piles.filter((pile) => pile.length > 1).flat());
  return all.filter((record) => {
    const { state, event, inner, plain, target } = record;
    // The inner subscriptions of a plain subscription have records of their own.
    if (state !== 'open') return inner.size && !plain && !inUse.has(event);
    const place = target?.place();
    return place === 'elsewhere' ? piled.has(record) : place !== 'removed';
  });
}

/** Groups the records that have the same event and the same site. */
export function pilesOf(records: SubscriptionRecord[]): SubscriptionRecord[][] {
  return [...groupBy(records, ({ event }) => event).values()].flatMap((ofEvent) => [
    ...groupBy(ofEvent, ({ site }) => site.label).values(),
  ]);
}

/**
 * The registration to name `record` by: its own if that event has a name, or else the first inner one whose event does.
 */
export function namedRegistrationOf(record: SubscriptionRecord): Registration {
  if (record.event.name !== undefined) return record;
  return [...record.inner].find((registration) => registration.event.name !== undefined) ?? record;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function countBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, number> {
  const counts = new Map<K, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return counts;
}
