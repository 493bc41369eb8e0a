import type { Subscription } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { DISPOSE } from './dispose-symbol.js';

/** Anything that Belfry knows how to end. */
export type Teardown = (() => unknown) | { dispose(): unknown } | { unsubscribe(): unknown } | { [DISPOSE](): unknown };

const METHODS = ['dispose', 'unsubscribe', DISPOSE];

/** By shape, since it may come from another copy of RxJS. */
export function isSubscription(value: unknown): value is Subscription {
  return hasMethods(value, 'add', 'remove', 'unsubscribe');
}

/** The name of the method that ends `value`, if it is a disposable. */
export function endingMethodOf(value: unknown): PropertyKey | undefined {
  return METHODS.find((method) => hasMethods(value, method));
}

/** Gives the function that ends `teardown`. */
export function toFinalizer(teardown: unknown, name: string): () => void {
  if (typeof teardown === 'function') return teardown as () => void;
  const method = endingMethodOf(teardown) ?? refuse(name, 'a function or a disposable', teardown);
  return () => (teardown as Record<PropertyKey, () => void>)[method]!();
}
