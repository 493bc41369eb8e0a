import { isObject } from '../../errors/arguments.js';
import { DisposableMap } from '../../lifetime/disposable-map.js';
import { Scope } from '../../lifetime/scope.js';
import { Slot } from '../../lifetime/slot.js';
import { Patches } from '../native/patches.js';
import { tagOf } from '../tracker/event-directory.js';
import { hasOutlived, type SubscriptionRecord } from '../tracker/records.js';

/** Shared by a handle and its records, since a record must not refer to the handle. */
interface Ownership {
  isOwned: boolean;
}

const byHandle = new WeakMap<object, Ownership>();
const byRecord = new WeakMap<SubscriptionRecord, Ownership>();
/** A timer's id can't be a weak key. `scope.adopt(setInterval(…), clearInterval)` needs only the latest one. */
let latestTimer: { id: unknown; ownership: Ownership } | undefined;
let inspectorCount = 0;
let removeWrappers: () => void;

/** Whether something is known to be responsible for ending `record`: a scope, a signal or a component. */
export function isOwned(record: SubscriptionRecord): boolean {
  if (hasOutlived(record)) return false;
  const { madeInSetup, outer } = record;
  return madeInSetup || !!byRecord.get(record)?.isOwned || (outer?.state === 'open' && isOwned(outer));
}

/** Lets `record` count as owned once `handle` is given to an owner. */
export function noteHandle(record: SubscriptionRecord, handle: unknown): void {
  if (handle === undefined) return;
  if (!isObject(handle)) latestTimer = { id: handle, ownership: { isOwned: false } };
  const ownership = ownershipOf(handle)!;
  byRecord.set(record, ownership);
  ownership.isOwned ||= hasSignal(handle);
}

/** Watches what is given to owners, until the returned function is called. All inspectors share one set of wrappers. */
export function watchOwners(): () => void {
  if (!inspectorCount++) removeWrappers = wrapOwners();
  return () => {
    if (!--inspectorCount) removeWrappers();
  };
}

export function markOwned(handle: unknown): void {
  const ownership = ownershipOf(handle);
  if (ownership) ownership.isOwned = true;
}

// The methods are wrapped from here, so that they cost nothing in an app without the inspector.
function wrapOwners(): () => void {
  const patches = new Patches(() => false);
  patches.onEnd(Scope.prototype, 'add', (_, [teardown]) => markOwned(teardown));
  patches.onEnd(Scope.prototype, 'adopt', (_, [value]) => markOwned(value));
  patches.onEnd(Slot.prototype, 'set', (_, [teardown]) => markOwned(teardown));
  patches.onEnd(DisposableMap.prototype, 'set', (_, [, value]) => markOwned(value));
  return () => patches.remove();
}

function ownershipOf(handle: unknown): Ownership | undefined {
  if (!isObject(handle)) return latestTimer?.id === handle ? latestTimer?.ownership : undefined;
  // An observer may be given to its owner before it has a record.
  if (!byHandle.has(handle)) byHandle.set(handle, { isOwned: false });
  return byHandle.get(handle);
}

function hasSignal(handle: unknown): boolean {
  return tagOf(handle as object) === 'AbortSignal' || !!(handle as { request?: { signal?: unknown } }).request?.signal;
}
