import { EventCore } from './event-core.js';
import type { Entry } from './handler-list.js';
import type { HandlerSubscription } from './handler-subscription.js';
import { callHandlers, traced } from './raise.js';

/** What the names of one bus share. */
export interface Names {
  readonly bus: object;
  readonly cores: Map<unknown, NamedCore>;
  readonly all: EventCore<{ type: PropertyKey; value: unknown }>;
}

/** As for the keys of an object, a number and its text are one name. */
export function keyOf(name: PropertyKey): string | symbol {
  return typeof name === 'number' ? String(name) : name;
}

/** One name on a bus. It enters the bus's map with its first subscriber, and leaves with its last. */
export class NamedCore extends EventCore<unknown> {
  /** The name as the raiser wrote it. */
  type: PropertyKey;
  readonly #names: Names;

  constructor(names: Names, type: PropertyKey) {
    super();
    this.#names = names;
    this.type = type;
    this.name = keyOf(type);
    if (names.all.disposed) this.dispose();
    const { onError } = names.all;
    this.onError = onError && ((error, value) => onError(error, { type: this.type, value }));
  }

  override get owner(): object {
    return this.#names.bus;
  }

  override get label(): string {
    const { all } = this.#names;
    return all.size ? `${super.label}, ${all.label}` : super.label;
  }

  /** The handlers of `all` run as the first part of the raise, so who is called after them is settled before. */
  override beginRaise(value: unknown): readonly Entry<unknown>[] {
    const { all } = this.#names;
    if (!all.size) return super.beginRaise(value);
    const handlers = super.beginRaise(value).slice();
    const event = { type: this.type, value };
    traced(all, event, () => callHandlers(all, all.beginRaise(event), event))();
    return handlers;
  }

  override add(subscription: HandlerSubscription<unknown>): void {
    if (!this.size) this.#names.cores.set(this.name, this);
    super.add(subscription);
  }

  override detach(subscription: HandlerSubscription<unknown>, key: unknown): void {
    super.detach(subscription, key);
    if (!this.size) this.#names.cores.delete(this.name);
  }
}
