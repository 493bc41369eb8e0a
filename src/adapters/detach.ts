import type { Subscriber } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import { endingMethodOf, type Teardown } from '../lifetime/teardown.js';

/**
 * What attaching a listener may return, as the way to detach it.
 * @inline
 */
export type Detach = Teardown | { remove(): unknown };

type Methods = Record<PropertyKey, () => void>;

/** Gives the function that detaches, from what `attach`, perhaps a method of `target`, returned. */
export function toDetach(result: unknown, attach: string, target?: object): () => void {
  // `remove` comes last: that of an RxJS `Subscription` means something else.
  const method = endingMethodOf(result) ?? (hasMethods(result, 'remove') && 'remove');
  const detach = typeof result === 'function' ? result : method && (() => (result as Methods)[method]!());
  // A chainable `on` returns the target, whose `remove` may delete it from the page.
  if (!detach || result === target) refuse(`The result of ${attach}`, 'a function or an object that detaches', result);
  return detach as () => void;
}

/** A value that came while attaching may have ended `subscriber`. Then no disposer is left to throw an error to. */
export function detachAtEnd(subscriber: Subscriber<never>, detach: () => void): void {
  if (subscriber.closed) guarded(detach);
  else subscriber.add(detach);
}
