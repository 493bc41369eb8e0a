import type { Unsubscribable } from 'rxjs';
import type { HandlerSource } from '../emitter/connect.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';

export interface PropertyChange<T> {
  value: T;
  previous: T;
}

/** A symbol, which the inspector's preview of a reading leaves out. */
export const VERSION: unique symbol = /* @__PURE__ */ Symbol('version');

export interface Reading<T> {
  readonly value: T;
  /** Grows by one with every change. */
  readonly [VERSION]: number;
}

/** The same object all the way downstream, so that it is reported once. */
export interface Failure {
  readonly error: unknown;
  isReported?: true;
}

export type Outcome<T> = Reading<T> | Failure;

/** What a derived property is computed from: either state, which can be watched, or further inputs. */
export interface Input<T> {
  /** Within one `pass`, nothing is brought up to date twice. */
  read(pass: object): Outcome<T>;
  equals(this: void, a: T, b: T): boolean;
  readonly inputs?: readonly Input<unknown>[];
  watch?(changed: () => void, ended: () => void): Unsubscribable;
}

/** What stands behind a property. `attach` gives the subscriber the value, and then each change. */
export interface Cell<T> extends HandlerSource<T>, Input<T> {
  readonly value: T;
  attachToChanges(subscription: HandlerSubscription<PropertyChange<T>>, key: unknown): void;
  off(handlerOrKey: unknown): boolean;
}

/** Puts a step of the cell's own before the handler of `subscription`. */
export function adapt<T, Told>(
  subscription: HandlerSubscription<T>,
  step: (told: Told, call: (value: T) => unknown) => void,
): HandlerSubscription<Told> {
  const { call } = subscription;
  const adapted = subscription as unknown as HandlerSubscription<Told>;
  adapted.call = call && ((told) => step(told, call));
  return adapted;
}
