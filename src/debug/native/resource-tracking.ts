import type { Watcher } from '../tracker/records.js';
import { trackConnections } from './connections.js';
import { trackEmitter } from './emitters.js';
import { trackListeners } from './listeners.js';
import { trackObservers } from './observers.js';
import { Patches } from './patches.js';
import type { Resource, ResourceLog } from './resource.js';
import { trackTimers } from './timers.js';

/** Makes the record of `resource` for `audience`, and returns the function that ends it. */
type StartRecord = (resource: Resource, audience: Watcher[]) => () => void;

/** Keeps the platform and each emitter wrapped for as long as some watcher asks for it. */
export class ResourceTracking {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #startRecord: StartRecord;
  readonly #nextOrder: () => number;
  /** The key is an emitter, or `globalThis` for the platform. */
  readonly #patches = new Map<object, Patches>();

  constructor(watchers: ReadonlySet<Watcher>, startRecord: StartRecord, nextOrder: () => number) {
    this.#watchers = watchers;
    this.#startRecord = startRecord;
    this.#nextOrder = nextOrder;
  }

  /** Call this when a watcher has been added or removed. */
  update(): void {
    const wanted = new Set([...this.#watchers].flatMap(subjectsOf));
    for (const [subject, patches] of this.#patches) {
      if (wanted.has(subject)) continue;
      this.#patches.delete(subject);
      patches.remove();
    }
    for (const subject of wanted) if (!this.#patches.has(subject)) this.#wrap(subject);
  }

  #wrap(subject: object): void {
    const audience = (): Watcher[] => [...this.#watchers].filter((watcher) => subjectsOf(watcher).includes(subject));
    const patches = new Patches(() => audience().some(({ libraries }) => libraries));
    const log: ResourceLog = {
      start: (resource) => this.#startRecord(resource, audience()),
      nextOrder: this.#nextOrder,
      timerSet: (timer) => audience().forEach((watcher) => watcher.timerSet?.(timer)),
    };
    this.#patches.set(subject, patches);
    if (subject !== globalThis) return trackEmitter(subject, patches, log);
    for (const track of [trackListeners, trackTimers, trackObservers, trackConnections]) track(patches, log);
  }
}

function subjectsOf({ native, emitters = [] }: Watcher): readonly object[] {
  return native ? [globalThis, ...emitters] : emitters;
}
