import { EmitterEvent, type EventSource } from '../../emitter/emitter-event.js';
import { emit } from '../../emitter/raise.js';
import { checkFunction, checkString } from '../../errors/arguments.js';
import type { Subscription } from '../../lifetime/subscription.js';
import { JOINED } from '../../probe/probe.js';
import type { Engine } from '../engine/engine.js';
import type { Adapter } from './adapter.js';
import { isStopping } from './client-use.js';
import { HubEvent, type Handler } from './hub-event.js';
import type { OutgoingCall } from './transport.js';

/** The events of a hub's server, by name. An event is kept only while it has subscribers or handlers. */
export class HubEvents {
  readonly #adapter: Adapter;
  readonly #engine: Engine<OutgoingCall, OutgoingCall>;
  readonly #events = new Map<string, HubEvent>();

  constructor(adapter: Adapter, engine: Engine<OutgoingCall, OutgoingCall>) {
    this.#adapter = adapter;
    this.#engine = engine;
  }

  get [JOINED](): unknown {
    return this.#engine.topics.connected.property;
  }

  stream<T>(name: string): EmitterEvent<T> {
    const key = this.#keyOf(name);
    const source: EventSource<unknown> = {
      owner: this,
      name,
      attach: (subscription) => {
        // Replacing the subscription that has the same `key` option may release the event, so that is done first.
        while (this.#events.get(key)?.disposeKey(subscription.request?.key));
        this.#getOrCreate(key, name).attach(subscription);
      },
      off: (handlerOrKey) => !!this.#events.get(key)?.off(handlerOrKey),
    };
    return new EmitterEvent<T>(source);
  }

  handle(name: string, handler: unknown): Subscription {
    const key = this.#keyOf(name);
    checkFunction(handler, 'handler');
    return this.#getOrCreate(key, name).handle(handler as Handler);
  }

  dispose(): void {
    for (const event of this.#events.values()) event.dispose();
  }

  #keyOf(name: string): string {
    checkString(name, 'name');
    return this.#adapter.ignoresCase ? name.toLowerCase() : name;
  }

  #getOrCreate(key: string, name: string): HubEvent {
    const event: HubEvent = this.#events.get(key) ?? new HubEvent(this, name, () => this.#update(key, name, event));
    if (this.#engine.disposed) event.dispose();
    return event;
  }

  /** Keeps one listener on the client while `event` is in use. With several, SignalR would lose a handler's result. */
  #update(key: string, name: string, event: HubEvent): void {
    const isNeeded = !!event.handler || event.size > 0;
    if (isNeeded) {
      this.#events.set(key, event);
      event.stopListening ??= this.#adapter.on(name, (args) => this.#receive(key, event, args));
    } else if (event.stopListening) {
      this.#events.delete(key);
      event.stopListening();
      event.stopListening = undefined;
    }
    this.#engine.setNeeded(event, isNeeded);
  }

  #receive(key: string, event: HubEvent, args: unknown[]): Handler | undefined {
    const engine = this.#engine;
    // A client may go on delivering for a moment after it was stopped, even if the hub is open again by then.
    if (engine.status.value === 'closed' || isStopping(this.#adapter)) return;
    engine.inZone(() => emit(event, args.length > 1 ? args : args[0]));
    // A subscriber may have released the event, and then added a handler.
    const handler = this.#events.get(key)?.handler;
    return handler && ((...args) => engine.inZone(() => handler(...args)));
  }
}
