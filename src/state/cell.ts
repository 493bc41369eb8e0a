import type { Unsubscribable } from 'rxjs';
import type { HandlerSource } from '../emitter/connect.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';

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
  attachToChanges(subscription: HandlerSubscription<PropertyChange<T>>): void;
  off(handlerOrKey: unknown): boolean;
}

/** A cell whose value is written, and not derived. */
export interface SourceCell<T> extends Cell<T> {
  /**
   * The cell's node in the graph of derived properties, which `derive` creates on first use. The cell calls
   * `invalidate` on each write, ahead of any handler.
   */
  node: { invalidate(): void } | undefined;
  watch(changed: () => void, ended: () => void): Unsubscribable;
}

/** Replaces the handler of `subscription` with `wrapper`, which decides whether to call it, and with what. */
export function wrapHandler<T, Raised>(
  subscription: HandlerSubscription<T>,
  wrapper: (raised: Raised, call: (value: T) => unknown) => void,
): HandlerSubscription<Raised> {
  const { call } = subscription;
  const wrapped = subscription as unknown as HandlerSubscription<Raised>;
  wrapped.call = call && ((raised) => wrapper(raised, call));
  return wrapped;
}
