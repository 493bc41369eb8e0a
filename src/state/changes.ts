import type { EventSource } from '../emitter/emitter-event.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import type { Cell, PropertyChange } from './cell.js';

/** Where the subscriptions to a property's `changes` go. A class, since closures would weigh on every property. */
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
    this.#cell.attachToChanges(subscription);
  }

  off(handlerOrKey: unknown): boolean {
    return this.#cell.off(handlerOrKey);
  }
}
