import type { EmitterEvent } from '../../emitter/emitter-event.js';
import type { EventCore } from '../../emitter/event-core.js';
import { checkFunction, checkString } from '../../errors/arguments.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { RemoteEvent } from '../joined-state.js';
import type { Adapter } from './adapter.js';
import { HubEvent, type EventEngine, type Handler } from './hub-event.js';

/** The events of a hub's server, by name. */
export class HubEvents {
  readonly #adapter: Adapter;
  readonly #engine: EventEngine;
  readonly #events = new Map<string, HubEvent>();

  constructor(adapter: Adapter, engine: EventEngine) {
    this.#adapter = adapter;
    this.#engine = engine;
  }

  stream<T>(name: string): EmitterEvent<T> {
    return new RemoteEvent(this.#getOrCreate(name).core as EventCore<T>, this.#engine.topics.connected);
  }

  handle(name: string, handler: unknown): Subscription {
    const event = this.#getOrCreate(name);
    checkFunction(handler, 'handler');
    return event.handle(handler as Handler);
  }

  dispose(): void {
    for (const event of this.#events.values()) event.dispose();
  }

  #getOrCreate(name: string): HubEvent {
    checkString(name, 'name');
    const event = this.#events.get(name) ?? new HubEvent(name, this.#adapter, this.#engine);
    this.#events.set(name, event);
    if (this.#engine.disposed) event.dispose();
    return event;
  }
}
