import { EventCore } from './event-core.js';
import type { Entry } from './handler-list.js';
import type { HandlerSubscription } from './handler-subscription.js';
import { callHandlers, traced } from './raise.js';

/** The state of a bus, which it shares with the cores of its names. */
export interface BusState {
  readonly bus: object;
  readonly cores: Map<unknown, NamedCore>;
  readonly all: EventCore<{ type: PropertyKey; value: unknown }>;
}

/** A number and its string form are the same name, as they are for the keys of an object. */
export function keyOf(name: PropertyKey): string | symbol {
  return typeof name === 'number' ? String(name) : name;
}

/** The event for one name on a bus. It is in the bus's map only while it has subscribers. */
export class NamedCore extends EventCore<unknown> {
  /** The name as it was passed to `emit`, which may be a number. */
  type: PropertyKey;
  readonly #busState: BusState;

  constructor(busState: BusState, type: PropertyKey) {
    super();
    this.#busState = busState;
    this.type = type;
    this.name = keyOf(type);
    if (busState.all.disposed) this.dispose();
    const { onError } = busState.all;
    this.onError = onError && ((error, value) => onError(error, { type: this.type, value }));
  }

  override get owner(): object {
    return this.#busState.bus;
  }

  override get label(): string {
    const { all } = this.#busState;
    return all.size ? `${super.label}, ${all.label}` : super.label;
  }

  /** Also calls the handlers of `all`. This event's handlers are listed first, so any that those add are left out. */
  override beginRaise(value: unknown): readonly Entry<unknown>[] {
    const { all } = this.#busState;
    if (!all.size) return super.beginRaise(value);
    const handlers = super.beginRaise(value).slice();
    const event = { type: this.type, value };
    traced(all, event, () => callHandlers(all, all.beginRaise(event), event))();
    return handlers;
  }

  override add(subscription: HandlerSubscription<unknown>): void {
    if (!this.size) this.#busState.cores.set(this.name, this);
    super.add(subscription);
  }

  override detach(subscription: HandlerSubscription<unknown>, key: unknown): void {
    super.detach(subscription, key);
    if (!this.size) this.#busState.cores.delete(this.name);
  }
}
