import type { EventCore } from '../../emitter/event-core.js';
import { emit } from '../../emitter/raise.js';
import { Subscription } from '../../lifetime/subscription.js';
import { createEvent, type Engine } from '../engine/engine.js';
import type { Adapter } from './adapter.js';
import type { OutgoingCall } from './transport.js';

export type Handler = (...args: unknown[]) => unknown;

/** What a hub's events need of its engine. */
export type EventEngine = Pick<
  Engine<OutgoingCall, OutgoingCall>,
  'setNeeded' | 'inZone' | 'status' | 'topics' | 'disposed'
>;

/** One event of a hub's server: its subscribers, and the handlers that answer it. */
export class HubEvent {
  readonly core: EventCore<unknown>;
  readonly #name: string;
  readonly #adapter: Adapter;
  readonly #engine: EventEngine;
  /** The latest one answers. */
  readonly #handlers = new Map<Subscription, Handler>();
  #answer: Handler | undefined;
  #removeListener: (() => void) | undefined;

  constructor(name: string, adapter: Adapter, engine: EventEngine) {
    this.core = createEvent(name, () => this.#update());
    this.#name = name;
    this.#adapter = adapter;
    this.#engine = engine;
  }

  handle(handler: Handler): Subscription {
    const subscription = new Subscription(() => {
      this.#handlers.delete(subscription);
      this.#update();
    });
    this.#handlers.set(subscription, handler);
    if (this.core.disposed) subscription.dispose();
    this.#update();
    return subscription;
  }

  dispose(): void {
    this.core.dispose();
    for (const subscription of this.#handlers.keys()) subscription.dispose();
  }

  /** Keeps one listener on the client while the event is in use. With several, SignalR would lose a handler's result. */
  #update(): void {
    const handler = [...this.#handlers.values()].at(-1);
    const isNeeded = !!handler || this.core.size > 0;
    this.#answer = handler && ((...args) => this.#engine.inZone(() => handler(...args)));
    if (isNeeded) this.#removeListener ??= this.#adapter.on(this.#name, (args) => this.#receive(args));
    else {
      this.#removeListener?.();
      this.#removeListener = undefined;
    }
    this.#engine.setNeeded(this, isNeeded);
  }

  #receive(args: unknown[]): Handler | undefined {
    // A client may go on delivering for a moment after it was stopped.
    if (this.#engine.status.value === 'closed') return;
    this.#engine.inZone(() => emit(this.core, args.length > 1 ? args : args[0]));
    return this.#answer;
  }
}
