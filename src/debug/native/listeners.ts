import { isObject } from '../../errors/arguments.js';
import { onAbort } from '../../lifetime/abort.js';
import { outsideZone } from '../../zone/zone.js';
import type { ListenerTarget } from '../tracker/records.js';
import { describeListenerTarget } from './listener-target.js';
import { definerOf, type Call, type Patches } from './patches.js';
import type { ResourceLog } from './resource.js';

/** A tracked listener. It doesn't refer to the target or to the app's function. */
interface Entry {
  readonly end: () => void;
  /** For a `once` listener: a second one, which ends the entry when the event comes. */
  readonly companion: (() => void) | undefined;
}

interface TargetState {
  readonly description: ListenerTarget;
  /** As on the platform, a listener is identified by its function, and then by its type and phase. */
  readonly entries: WeakMap<object, Map<string, Entry>>;
  /** The `end` of each entry, for when the target has been garbage-collected. */
  readonly ends: Set<() => void>;
}

/**
 * Tracks `addEventListener`. The platform gets the app's own function, so that it can still be removed after tracking
 * has stopped.
 */
export function trackListeners(patches: Patches, log: ResourceLog): void {
  const states = new WeakMap<object, TargetState>();
  const onCollected = new FinalizationRegistry<Set<() => void>>((ends) => ends.forEach((end) => end()));

  function stateOf(target: object): TargetState {
    let state = states.get(target);
    if (!state) {
      state = { description: describeListenerTarget(target), entries: new WeakMap(), ends: new Set() };
      states.set(target, state);
      onCollected.register(target, state.ends);
    }
    return state;
  }

  function add({ receiver, site, proceed }: Call, [type, listener, options]: unknown[]): unknown {
    const target = receiver ?? globalThis;
    if (!isObject(target) || !isObject(listener)) return proceed();
    const { once, signal } = (isObject(options) ? options : {}) as AddEventListenerOptions;
    const state = stateOf(target);
    const key = keyOf(type, options);
    const entries = state.entries.get(listener) ?? new Map<string, Entry>();
    if (entries.has(key) || signal?.aborted) return proceed();

    // The companion goes first, because the app's listener may stop the event, or add itself again.
    const companion = once ? createCompanion(entries, key) : undefined;
    if (companion) outsideZone(() => proceed([type, companion, options]));
    const result = proceed();
    const origin = { owner: target, name: String(type) };
    const endRecord = log.start({ kind: 'listener', origin, site, target: state.description, handle: signal });
    state.entries.set(listener, entries);
    entries.set(key, { companion, end: createEnd(state.ends, entries, key, signal, endRecord) });
    return result;
  }

  function remove(receiver: unknown, [type, listener, options]: unknown[]): void {
    const target = (receiver ?? globalThis) as EventTarget;
    const entry = states
      .get(target)
      ?.entries.get(listener as object)
      ?.get(keyOf(type, options));
    entry?.end();
    if (entry?.companion) target.removeEventListener(type as string, entry.companion, options as boolean);
  }

  // Jest and Vitest give jsdom's window methods of its own, which don't call those of the prototype.
  for (const object of [globalThis.EventTarget?.prototype, globalThis, globalThis.document]) {
    patches.onStart(definerOf(object, 'addEventListener'), 'addEventListener', (call) => add(call, call.args));
    patches.onEnd(definerOf(object, 'removeEventListener'), 'removeEventListener', remove);
  }
  // Libraries that support old versions of Safari use these two.
  const mediaQueries = globalThis.MediaQueryList?.prototype;
  patches.onStart(mediaQueries, 'addListener', (call) => add(call, ['change', call.args[0]]));
  patches.onEnd(mediaQueries, 'removeListener', (receiver, [listener]) => remove(receiver, ['change', listener]));
}

function keyOf(type: unknown, options: unknown): string {
  const capture = isObject(options) ? (options as EventListenerOptions).capture : options;
  return `${!!capture} ${String(type)}`;
}

// These two are separate functions because a closure made in `add` would keep the target alive.

function createCompanion(entries: Map<string, Entry>, key: string): () => void {
  return () => entries.get(key)?.end();
}

function createEnd(
  ends: Set<() => void>,
  entries: Map<string, Entry>,
  key: string,
  signal: AbortSignal | undefined,
  endRecord: () => void,
): () => void {
  const end = (): void => {
    ends.delete(end);
    entries.delete(key);
    stopWaiting?.();
    endRecord();
  };
  const stopWaiting = signal && outsideZone(() => onAbort(signal, end));
  ends.add(end);
  return end;
}
