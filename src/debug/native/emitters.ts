import { hasMethods, isObject } from '../../errors/arguments.js';
import type { Call, Method, Patches } from './patches.js';
import type { ResourceLog } from './resource.js';

const ADDERS = ['on', 'once', 'addListener', 'prependListener', 'prependOnceListener'];
const REMOVERS = ['off', 'removeListener', 'removeAllListeners'];
/** The methods by which the object that `on` returns may remove the listener. */
const DISPOSERS = ['remove', 'dispose', 'unsubscribe'];

interface Entry {
  readonly name: unknown;
  /** The app's function, and any wrapper that the emitter added in its place, as `once` does. */
  readonly functions: Set<unknown>;
  end?: () => void;
}

export function isEmitter(value: unknown): boolean {
  return isObject(value) && !Object.isFrozen(value) && ADDERS.some((name) => hasMethods(value, name));
}

/** Tracks the listeners of an object with `on` and `off`, or the like. The emitter gets the app's own functions. */
export function trackEmitter(emitter: object, patches: Patches, log: ResourceLog): void {
  const entries = new Set<Entry>();
  let adding: Entry | undefined;

  function end(entry: Entry): void {
    if (entries.delete(entry)) entry.end?.();
  }

  function add({ args, site, proceed }: Call): unknown {
    const { name, listener } = readArguments(args);
    if (!listener) return proceed();
    const entry: Entry = { name, functions: new Set([listener]) };
    let result: unknown;
    // The entry is listed first, because an emitter that replays a value may remove a `once` listener at once.
    entries.add((adding = entry));
    try {
      result = proceed();
    } catch (error) {
      entries.delete(entry);
      throw error;
    } finally {
      adding = undefined;
    }
    if (!entries.has(entry)) return result;
    entry.end = log.start({ kind: 'emitter', origin: { owner: emitter, name: name as string }, site });
    return result === emitter ? result : watchDisposer(result, () => end(entry));
  }

  function remove(_: unknown, args: unknown[]): void {
    const { name, listener } = readArguments(args);
    const matches = [...entries].filter(
      (entry) => (name === undefined || entry.name === name) && (!listener || entry.functions.has(listener)),
    );
    // If one function was added twice, some emitters remove both and others only one.
    const { listeners } = emitter as { listeners?: unknown };
    const left: unknown = typeof listeners === 'function' && name !== undefined && listeners.call(emitter, name);
    const kept = listener && Array.isArray(left) ? left.filter((each) => each === listener).length : 0;
    matches.slice(kept).forEach(end);
  }

  const onNested = (args: unknown[]): unknown => adding?.functions.add(readArguments(args).listener);
  for (const name of ADDERS) patches.onStart(emitter, name, add, { onNested });
  for (const name of REMOVERS) patches.onEnd(emitter, name, remove);
}

/** An object that stands for one event, as in Chrome's extensions, takes a listener without a name. */
function readArguments(args: unknown[]): { name: unknown; listener: unknown } {
  const listener = args.find((arg) => typeof arg === 'function');
  return { name: args[0] === listener ? undefined : args[0], listener };
}

/** Returns what `on` returned, having arranged for `end` to be called if that is used to remove the listener. */
function watchDisposer(result: unknown, end: () => void): unknown {
  const watch = (dispose: Method): Method =>
    new Proxy(dispose, {
      apply(original, receiver, args: unknown[]) {
        end();
        return Reflect.apply(original, receiver, args);
      },
    });
  if (typeof result === 'function') return watch(result as Method);
  for (const key of DISPOSERS.filter((key) => hasMethods(result, key))) {
    const value = watch(Reflect.get(result as object, key) as Method);
    Reflect.defineProperty(result as object, key, { value, writable: true, configurable: true });
  }
  return result;
}
