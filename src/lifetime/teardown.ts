import type { Subscription } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { DISPOSE } from './dispose-symbol.js';

/** A function that cleans up, or an object with a method that does. */
export type Teardown = (() => unknown) | { dispose(): unknown } | { unsubscribe(): unknown } | { [DISPOSE](): unknown };

const METHODS = ['dispose', 'unsubscribe', DISPOSE];

/** Recognises a subscription by its methods, since it may come from another copy of RxJS. */
export function isSubscription(value: unknown): value is Subscription {
  return hasMethods(value, 'add', 'remove', 'unsubscribe');
}

/** Returns the name of the method that disposes `value`, or `undefined` if it has none. */
export function endingMethodOf(value: unknown): PropertyKey | undefined {
  return METHODS.find((method) => hasMethods(value, method));
}

/** Returns a function that runs `teardown`. The argument's `name` and `expected` word the error if it is no teardown. */
export function toFinalizer(teardown: unknown, name: string, expected = 'a function or a disposable'): () => void {
  if (typeof teardown === 'function') return teardown as () => void;
  const method = endingMethodOf(teardown) ?? refuse(name, expected, teardown);
  return () => (teardown as Record<PropertyKey, () => void>)[method]!();
}
