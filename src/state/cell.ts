import type { HandlerSource } from '../emitter/connect.js';
import type { DerivedQueue, StateEvent } from './state-event.js';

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
export interface SourceCell<T> extends Cell<T>, Pick<StateEvent<T>, 'disposed' | 'features' | 'watch'> {
  /**
   * The cell's node in the graph, which `derive` creates on first use. Ahead of any handler, the cell calls `invalidate`
   * for a write and `complete` for its disposal. It passes the queue of derived properties that they return to its event.
   */
  node: { invalidate(batch?: object): DerivedQueue | undefined; complete(): DerivedQueue | undefined } | undefined;
  /** For `list.items`, this is the list's event, which raises the changes and ends in place of the cell. */
  readonly listEvent?: { readonly disposed: boolean };
}

/** Stands in for a value where there is none. Unlike `undefined`, it can't be the value of a property. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol();

/** Returns `equals(a, b)`. The default, `Object.is`, is written out, because V8 makes a slow call of it. */
export function areEqual<T>(equals: Equals<T>, a: T, b: T): boolean {
  if (equals !== Object.is) return equals(a, b);
  return a === b ? a !== 0 || Object.is(a, b) : a !== a && b !== b;
}
