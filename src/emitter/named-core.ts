import { EventCore } from './event-core.js';
import type { HandlerSubscription } from './handler-subscription.js';

/** One name on a bus. It enters the bus's map with its first subscriber, and leaves with its last. */
export class NamedCore extends EventCore<unknown> {
  readonly #bus: object;
  readonly #named: Map<unknown, EventCore<unknown>>;

  constructor(bus: object, named: Map<unknown, EventCore<unknown>>) {
    super();
    this.#bus = bus;
    this.#named = named;
  }

  override get owner(): object {
    return this.#bus;
  }

  override add(subscription: HandlerSubscription<unknown>): void {
    if (!this.size) this.#named.set(this.name, this);
    super.add(subscription);
  }

  override release(subscription: HandlerSubscription<unknown>): void {
    super.release(subscription);
    if (!this.size) this.#named.delete(this.name);
  }
}
