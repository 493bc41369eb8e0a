import type { Origin } from '../../probe/probe.js';
import type { ListenerTarget, PendingTimer, RecordKind } from '../tracker/records.js';
import type { Site } from '../tracker/site.js';

/** Something that the app has started and that isn't a subscription, such as a listener or an interval. */
export interface Resource {
  readonly kind: RecordKind;
  readonly origin: Origin;
  readonly site: Site;
  readonly target?: ListenerTarget;
  /** What the app holds to end it with: a listener's signal, a timer's id, or the observer or connection itself. */
  readonly handle?: unknown;
  /** Its place among all records, if it began before it was known to be a resource. */
  readonly order?: number;
}

/** What the files of this folder need from the recorder. */
export interface ResourceLog {
  /** Makes a record, and returns the function that ends it. That function keeps nothing of the app alive. */
  start(resource: Resource): () => void;
  nextOrder(): number;
  timerSet(timer: PendingTimer): void;
}

const PLATFORM = {};

/** The origin of a resource that has no target, such as an interval. It is named after the function that starts it. */
export function platformOrigin(name: string): Origin {
  return { owner: PLATFORM, name };
}
