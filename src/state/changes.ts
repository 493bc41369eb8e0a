import type { EventSource } from '../emitter/emitter-event.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { NONE, type Cell, type PropertyChange } from './cell.js';

/** Returns the source of a property's `changes`. */
export function changesOf<T>(cell: Cell<T>): EventSource<PropertyChange<T>> {
  function attach(subscription: HandlerSubscription<PropertyChange<T>>): void {
    const { call } = subscription;
    const toValues = subscription as unknown as HandlerSubscription<T>;
    let last: T | typeof NONE = NONE;
    // The cell delivers its current value first. That is no change, but it is the first `previous`.
    toValues.call &&= (value) => {
      const previous = last;
      last = value;
      if (previous !== NONE) call!({ value, previous });
    };
    cell.attach(toValues);
  }
  return { owner: cell.owner, name: cell.name, attach, off: (handlerOrKey) => cell.off(handlerOrKey) };
}
