import type { Observable } from 'rxjs';
import { checkObservable, hasMethods, refuse } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import type { Property } from '../state/property.js';
import { hasValue } from '../state/value-source.js';
import { ORIGIN, VARIANT, type EventStream } from '../stream/event-stream.js';

/**
 * An Observable, or `null` or `undefined` to subscribe to nothing.
 * @inline
 */
export type Source<T> = Observable<T> | null | undefined;

export function checkSource(source: unknown): void {
  if (source != null) checkObservable(source, 'source');
}

export function checkProperty<T>(property: Property<T>): Property<T> {
  const isWritable = hasMethods(property, 'subscribe', 'pipe', 'set') && hasValue(property);
  return isWritable ? property : refuse('property', 'a writable Property', property);
}

/** Whether `source` is the event of an emitter or a bus, with no operator applied. */
export function isEvent(source: Source<unknown>): boolean {
  return hasMethods(source, 'withPriority');
}

/** Compares by origin where it can, because `bus.event`, `withPriority` and `fromShortcut` always return a new object. */
export function isSameSource(a: Source<unknown>, b: Source<unknown>): boolean {
  if (a === b) return true;
  const [first, second] = [a, b].map((source) => (isEvent(source) || variantOf(source) ? originOf(source) : undefined));
  return !!first && isSameEvent(first, second) && first.priority === second?.priority && variantOf(a) === variantOf(b);
}

function variantOf(source: Source<unknown>): string | undefined {
  return (source as { [VARIANT]?: string } | null | undefined)?.[VARIANT];
}

export function isSameEvent(a: Origin | undefined, b: Origin | undefined): boolean {
  return a?.owner === b?.owner && a?.name === b?.name;
}

export function originOf(source: Source<unknown>): Origin | undefined {
  return (source as Partial<EventStream<unknown>> | null | undefined)?.[ORIGIN]?.();
}
