import type { Patches } from './patches.js';
import { platformOrigin, type ResourceLog } from './resource.js';

const OBSERVERS = ['ResizeObserver', 'MutationObserver', 'IntersectionObserver', 'PerformanceObserver'];

interface Observation {
  readonly end: () => void;
  readonly targets: WeakSet<object>;
  targetCount: number;
}

/** Tracks each observer from its first `observe` until it is disconnected, or has no target left. */
export function trackObservers(patches: Patches, log: ResourceLog): void {
  const observations = new WeakMap<object, Observation>();

  function end(observer: unknown): void {
    observations.get(observer as object)?.end();
    observations.delete(observer as object);
  }

  for (const name of OBSERVERS) {
    const prototype = (Reflect.get(globalThis, name) as { prototype?: object } | undefined)?.prototype;
    patches.onStart(prototype, 'observe', ({ receiver, args: [target], site, proceed }) => {
      const result = proceed();
      const observation = observations.get(receiver as object) ?? {
        end: log.start({ kind: 'observer', origin: platformOrigin(name), site, handle: receiver }),
        targets: new WeakSet(),
        targetCount: 0,
      };
      observations.set(receiver as object, observation);
      if (!observation.targets.has(target as object)) observation.targetCount++;
      // A test's stand-in for an observer may accept a target that isn't an object.
      observation.targets.add(Object(target) as object);
      return result;
    });
    patches.onEnd(prototype, 'unobserve', (observer, [target]) => {
      const observation = observations.get(observer as object);
      if (observation?.targets.delete(target as object) && !--observation.targetCount) end(observer);
    });
    patches.onEnd(prototype, 'disconnect', end);
  }
}
