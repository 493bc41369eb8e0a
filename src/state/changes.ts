import type { EventSource } from '../emitter/emitter-event.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { NONE, type Cell, type PropertyChange } from './cell.js';

/** The source of a property's `changes`. It is a class because closures would take more memory in every property. */
export class Changes<T> implements EventSource<PropertyChange<T>> {
  readonly #cell: Cell<T>;

  constructor(cell: Cell<T>) {
    this.#cell = cell;
  }

  get owner(): object {
    return this.#cell.owner;
  }

  get name(): PropertyKey | undefined {
    return this.#cell.name;
  }

  attach(subscription: HandlerSubscription<PropertyChange<T>>): void {
    const { call } = subscription;
    const toValues = subscription as unknown as HandlerSubscription<T>;
    let last: T | typeof NONE = NONE;
    // The cell delivers its current value first. That is no change, but it is the first `previous`.
    toValues.call &&= (value) => {
      const previous = last;
      last = value;
      if (previous !== NONE) call!({ value, previous });
    };
    this.#cell.attach(toValues);
  }

  off(handlerOrKey: unknown): boolean {
    return this.#cell.off(handlerOrKey);
  }
}
