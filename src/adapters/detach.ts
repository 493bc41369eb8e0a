import type { Subscriber } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import { endingMethodOf, type Teardown } from '../lifetime/teardown.js';

/**
 * What a function that adds a listener may return as the way to remove it.
 * @inline
 */
export type Detach = Teardown | { remove(): unknown };

type Methods = Record<PropertyKey, () => void>;

/**
 * Returns the function that removes a listener, given the `result` of adding it. `attach` names the function that added
 * it, for the error message, and `target` is the object that it was called on.
 */
export function toDetach(result: unknown, attach: string, target?: object): () => void {
  // `remove` is tried last, because on an RxJS `Subscription` it means something else.
  const method = endingMethodOf(result) ?? (hasMethods(result, 'remove') && 'remove');
  const detach = typeof result === 'function' ? result : method && (() => (result as Methods)[method]!());
  // A chainable `on` returns the target, whose `remove` may delete it from the page.
  if (!detach || result === target) refuse(`The result of ${attach}`, 'a function or an object that detaches', result);
  return detach as () => void;
}

/**
 * Calls `detach` when `subscriber` ends. If it has ended already, no caller is left to throw to, so errors are
 * reported.
 */
export function detachAtEnd(subscriber: Subscriber<never>, detach: () => void): void {
  if (subscriber.closed) guarded(detach);
  else subscriber.add(detach);
}
