import { Subject, type Observable } from 'rxjs';
import type { EventCore } from '../emitter/event-core.js';
import { hasMethods } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import { ORIGIN, type EventStream } from '../stream/event-stream.js';
import type { Source } from './source.js';

/** True also for two views of one event: `bus.event(name)` and `withPriority` give a new object on every call. */
export function isSameSource(a: Source<unknown>, b: Source<unknown>): boolean {
  if (a === b) return true;
  const areEvents = [a, b].every((source) => hasMethods(source, 'withPriority') && originOf(source));
  return areEvents && hasSameRoot(a, b) && originOf(a)!.priority === originOf(b)!.priority;
}

/** Whether both start at one event. Two whose event there is no telling of, as for `merge(a, b)`, count as alike. */
export function hasSameRoot(a: Source<unknown>, b: Source<unknown>): boolean {
  const [first, second] = [rootOf(a), rootOf(b)];
  return first?.owner === second?.owner && first?.name === second?.name;
}

/**
 * Whether a pipe that was built again may be subscribed before the old one ends. Then its event never sees the last
 * subscriber leave, so a topic or an `activate` doesn't start over, answer, and cause the next render.
 */
export function mayOverlap(a: Source<unknown>, b: Source<unknown>): boolean {
  const event = rootOf(a)?.owner as Partial<EventCore<unknown>> | undefined;
  return !!event && !event.features?.maxHandlers && hasSameRoot(a, b);
}

function rootOf(source: Source<unknown>): Origin | undefined {
  if (source instanceof Subject) return { owner: source };
  if (source?.source) return rootOf(source.source);
  const origin = originOf(source);
  if (origin?.owner === source) return undefined;
  return hasMethods(origin?.owner, 'pipe', 'lift') ? rootOf(origin!.owner as Observable<unknown>) : origin;
}

function originOf(source: Source<unknown>): Origin | undefined {
  return (source as Partial<EventStream<unknown>> | null | undefined)?.[ORIGIN]?.();
}
