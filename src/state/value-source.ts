import type { Observable } from 'rxjs';

/**
 * A source that knows its current value: a `Property`, a derived one, or a `BehaviorSubject`.
 * @inline
 */
export type ValueSource<T> = Observable<T> & { readonly value: T };

export function hasValue<T>(source: Observable<T> | null | undefined): source is ValueSource<T> {
  return !!source && 'value' in source;
}
