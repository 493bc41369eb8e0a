import { EventCore } from '../../emitter/event-core.js';
import { Subscription } from '../../lifetime/subscription.js';

export type Handler = (...args: unknown[]) => unknown;

/** One event of a hub's server: its subscribers, and the handlers that answer it. */
export class HubEvent extends EventCore<unknown> {
  /** Removes this event's listener from the client. */
  stopListening: (() => void) | undefined;
  readonly #owner: object;
  readonly #onUseChanged: () => void;
  readonly #handlers = new Map<Subscription, Handler>();

  /** @param onUseChanged Called after a subscriber or a handler has been added or removed. */
  constructor(owner: object, name: string, onUseChanged: () => void) {
    super();
    this.name = name;
    this.features = { activation: onUseChanged };
    this.#owner = owner;
    this.#onUseChanged = onUseChanged;
  }

  override get owner(): object {
    return this.#owner;
  }

  /** The handler that answers, which is the latest. */
  get handler(): Handler | undefined {
    return this.#handlers.size ? [...this.#handlers.values()].at(-1) : undefined;
  }

  handle(handler: Handler): Subscription {
    const subscription = new Subscription(() => {
      this.#handlers.delete(subscription);
      this.#onUseChanged();
    });
    this.#handlers.set(subscription, handler);
    if (this.disposed) subscription.dispose();
    else this.#onUseChanged();
    return subscription;
  }

  override dispose(): void {
    super.dispose();
    for (const subscription of this.#handlers.keys()) subscription.dispose();
  }
}
