import type { Observable, Subscription } from 'rxjs';
import { checkObservable } from '../errors/arguments.js';

/**
 * An Observable, or nothing to listen to just now.
 * @inline
 */
export type Source<T> = Observable<T> | null | undefined;

/**
 * A source that knows its current value: a `Property`, or a `BehaviorSubject`.
 * @inline
 */
export type ValueSource<T> = Observable<T> & { readonly value: T };

export function checkSource(source: unknown): void {
  if (source != null) checkObservable(source, 'source');
}

export function hasValue<T>(source: Source<T>): source is ValueSource<T> {
  return !!source && 'value' in source;
}

/** What to show before `source` has emitted. Reads it without subscribing, so it serves on a server too. */
export function startingValue<T, I>(source: Source<T>, initial: I): T | I {
  checkSource(source);
  return hasValue(source) ? source.value : initial;
}

/** Subscribes `next` as a function, and not as an observer, so that it can answer an `Emitter`. */
export function listen<T>(
  source: Source<T>,
  next: (value: T) => unknown,
  fail: (error: unknown) => void,
): Subscription | undefined {
  checkSource(source);
  return source?.subscribe(next, fail);
}

export function misplaced(helper: string, place: string, cause?: unknown): Error {
  return new Error(`${helper}() must be called ${place}`, { cause });
}
