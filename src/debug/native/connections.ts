import { outsideZone } from '../../zone/zone.js';
import { definerOf, type Patches } from './patches.js';
import { platformOrigin, type ResourceLog } from './resource.js';

/** For each class: the method that ends an instance, and the event that comes when the other side may have ended it. */
const CONNECTIONS: [name: string, method: string, event?: string][] = [
  ['WebSocket', 'close', 'close'],
  ['EventSource', 'close', 'error'],
  ['BroadcastChannel', 'close'],
  ['Worker', 'terminate'],
];

/** The `readyState` of an `EventSource` that will try again after an error. */
const CONNECTING = 0;

/** Tracks sockets, event sources, channels and workers, from their construction until they are closed. */
export function trackConnections(patches: Patches, log: ResourceLog): void {
  const ends = new WeakMap<object, () => void>();
  const end = (connection: unknown): void => ends.get(connection as object)?.();

  for (const [name, method, event] of CONNECTIONS) {
    patches.onConstruct(name, (instance, site) => {
      // A mock, such as MSW's, may return an instance of another class.
      const definer = definerOf(instance, method);
      if (!definer) return;
      patches.onEnd(definer, method, end);
      ends.set(instance, log.start({ kind: 'connection', origin: platformOrigin(name), site, handle: instance }));
      const connection = instance as Partial<EventSource>;
      const check = (): unknown => connection.readyState === CONNECTING || end(connection);
      if (event) outsideZone(() => connection.addEventListener?.(event, check));
    });
  }
}
