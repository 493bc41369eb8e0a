import type { Unsubscribable } from 'rxjs';
import type { HandlerSource } from '../emitter/connect.js';
import type { Arrange } from './state-event.js';

/** One change of a property. */
export interface PropertyChange<T> {
  value: T;
  previous: T;
}

export type Equals<T> = (this: void, a: T, b: T) => boolean;

/** The value and the subscribers behind a property. `attach` delivers the current value, and then each change. */
export interface Cell<T> extends HandlerSource<T> {
  readonly value: T;
  readonly equals: Equals<T>;
  off(handlerOrKey: unknown): boolean;
}

/** A cell whose value is written, and not derived. */
export interface SourceCell<T> extends Cell<T> {
  /**
   * The cell's node in the graph of derived properties, which `derive` creates on first use. The cell calls
   * `invalidate` on each write, ahead of any handler.
   */
  node: { invalidate(): void } | undefined;
  /** The batch that has yet to notify the cell's subscribers. */
  readonly heldBy?: { readonly callbacks: Set<() => void> } | undefined;
  watch(changed: () => void, ended: () => void, arrange?: Arrange): Unsubscribable;
}

/** Stands in for a value where there is none. Unlike `undefined`, it can't be the value of a property. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol();

/** Returns `equals(a, b)`. The default, `Object.is`, is written out, because V8 makes a slow call of it. */
export function areEqual<T>(equals: Equals<T>, a: T, b: T): boolean {
  if (equals !== Object.is) return equals(a, b);
  return a === b ? a !== 0 || Object.is(a, b) : a !== a && b !== b;
}
