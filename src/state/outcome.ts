/** This key is a symbol so that the inspector leaves it out when it previews a raised value. */
export const VERSION: unique symbol = /* @__PURE__ */ Symbol('version');

/** A computed value. The same object is used until the value changes. */
export interface Reading<T> {
  readonly value: T;
  /** Grows by one with every change. */
  readonly [VERSION]: number;
}

/** An error in place of a value. Dependent properties share this object, so that the error is reported once. */
export interface Failure {
  readonly error: unknown;
  isReported?: true;
}

export type Outcome<T = unknown> = Reading<T> | Failure;

/** Returns `last` if `value` equals it, and otherwise the reading that follows it. */
export function nextReading<T>(last: Reading<T> | undefined, value: T, equals: (a: T, b: T) => boolean): Reading<T> {
  if (last && equals(last.value, value)) return last;
  return { value, [VERSION]: last ? last[VERSION] + 1 : 0 };
}

/** Returns the value, or throws the error. */
export function unwrap<T>(outcome: Outcome<T>): T {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

export function isFailureOf(outcome: Outcome | undefined, error: unknown): boolean {
  return !!outcome && 'error' in outcome && outcome.error === error;
}
