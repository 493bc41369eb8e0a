import type { Observable } from 'rxjs';

/**
 * A source that knows its current value: a `Property`, a derived property, or a `BehaviorSubject`.
 * @inline
 */
export type ValueSource<T> = Observable<T> & { readonly value: T };

export function hasValue<T>(source: Observable<T> | null | undefined): source is ValueSource<T> {
  return !!source && 'value' in source;
}

/** This symbol is registered, so that a binding of the ESM build works with a property of the CommonJS build. */
export const WATCH_FAILURE: unique symbol = /* @__PURE__ */ Symbol.for('belfry.watchFailure');

interface Fallible {
  [WATCH_FAILURE]?(callback: () => void): () => void;
}

/**
 * Lets a framework binding notice the changes of a derived property that subscribers skip. While the property has a
 * subscriber, `callback` is called after each change that makes `value` throw, keep throwing or stop throwing.
 * Returns the function that stops this, or `undefined` for any other source.
 */
export function watchFailure(source: object | null | undefined, callback: () => void): (() => void) | undefined {
  return (source as Fallible | null | undefined)?.[WATCH_FAILURE]?.(callback);
}

/**
 * An observer's method with this key is called when a property was changed and set back, as inside a batch. That is no
 * change for subscribers, but a framework may have read the value in between. This symbol is registered too.
 */
export const ON_SET_BACK: unique symbol = /* @__PURE__ */ Symbol.for('belfry.onSetBack');
