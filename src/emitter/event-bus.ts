import {
  checkEventName,
  checkFunction,
  checkOptions,
  checkSignal,
  checkString,
  isObject,
  refuse,
} from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { attemptAll } from '../errors/attempt.js';
import type { Subscription } from '../lifetime/subscription.js';
import { callSite, hooks } from '../probe/probe.js';
import { EventStream, type SubscribeOptions } from '../stream/event-stream.js';
import { flow, OUTSIDE } from '../stream/flow.js';
import { emitUntil } from './answers.js';
import { checkEmitAsyncOptions, emitAsync, type EmitAsyncOptions } from './emit-async.js';
import { EmitterEvent } from './emitter-event.js';
import { EventCore } from './event-core.js';
import { methodsOf } from './methods-of.js';
import { NamedCore } from './named-core.js';
import { emit } from './raise.js';

/**
 * The names of the events in `Events`.
 * @inline
 */
export type EventName<Events> = keyof Events & (string | symbol);

/** The names of the events that need no value. */
type Valueless<Events> = { [N in EventName<Events>]: undefined extends Events[N] ? N : never }[EventName<Events>];

/** One raise on a bus. Testing `type` narrows `value`. */
export type BusEvent<Events> = { [N in EventName<Events>]: { type: N; value: Events[N] } }[EventName<Events>];

/** An object with a method for any of the events. */
export type BusObserver<Events> = { [N in keyof Events]?: (value: Events[N]) => unknown };

/** The listener's side of an `EventBus`. */
export type BusEvents<Events> = Pick<EventBus<Events>, 'event' | 'all' | 'observe'>;

export interface EventBusOptions {
  /** Names `all` in errors and diagnostics. */
  name?: string | undefined;
  /** Takes what `emit` reports, with the value and the name of the event. */
  onError?: ((error: unknown, value: unknown, name: string | symbol) => void) | undefined;
}

/**
 * A typed map of events. A name costs memory only while it has subscribers.
 *
 * @example
 * ```ts
 * import { EventBus } from 'belfry';
 *
 * const bus = new EventBus<{ saved: string; closed: void }>();
 * bus.event('saved').subscribe((path) => console.log(path));
 * bus.emit('saved', 'notes.txt'); // → notes.txt
 * bus.emit('closed');
 * ```
 */
export class EventBus<Events = Record<string | symbol, unknown>> extends DisposableObject {
  readonly #named = new Map<string | symbol, EventCore<unknown>>();
  readonly #all = new EventCore<BusEvent<Events>>();
  readonly #onError: EventBusOptions['onError'];

  /** Every raise, of whatever name and kind, just before that name's own handlers get it. */
  readonly all: EmitterEvent<BusEvent<Events>> = new EmitterEvent(this.#all);

  /** The listen-only view. */
  readonly events: BusEvents<Events> = {
    all: this.all,
    event: this.event.bind(this),
    observe: this.observe.bind(this),
  };

  constructor(options: EventBusOptions = {}) {
    super();
    checkOptions(options, { name: checkString, onError: checkFunction });
    const onError = (this.#onError = options.onError);
    this.#all.name = `${options.name ?? 'bus'}.all`;
    this.#all.onError = onError && ((error, { type, value }) => onError(error, value, type));
  }

  /** The event called `name`. It stays valid while nobody is subscribed. */
  event<N extends EventName<Events>>(name: N): EmitterEvent<Events[N], unknown> {
    checkEventName(name, 'name');
    return new EmitterEvent<unknown, unknown>({
      owner: this,
      name,
      attach: (subscription, key) => {
        // Disposing the holder of the key may drop the name, so it comes before the name is looked up.
        while (this.#named.get(name)?.disposeKey(key));
        this.#find(name).attach(subscription, key);
      },
      off: (handlerOrKey) => this.#named.get(name)?.off(handlerOrKey) ?? false,
    }) as EmitterEvent<Events[N], unknown>;
  }

  /**
   * Subscribes each method of `observer`, inherited ones too, to the event of its name.
   * The bus can't see its own types, so any other method is subscribed as well, to a name that is never raised.
   */
  observe(observer: BusObserver<Events>, options: SubscribeOptions = {}): Subscription {
    if (!isObject(observer)) refuse('observer', 'an object', observer);
    checkOptions(options, { signal: checkSignal });
    const methods = methodsOf(observer);
    const subscriptions = new EventStream(
      (subscriber) => {
        // The methods are the user's handlers, and no part of an operator.
        flow.state = OUTSIDE;
        let live = methods.size;
        for (const [name, method] of methods) {
          const subscription = this.event(name as EventName<Events>).subscribe(method.bind(observer));
          subscriber.add(subscription);
          subscription.add(() => --live || subscriber.complete());
        }
      },
      { owner: this, name: [...methods.keys()].map(String).join(', ') },
    );
    return callSite()(() => subscriptions.subscribe(null, options));
  }

  /** As `Emitter.emit`. */
  emit<N extends EventName<Events>>(
    name: N,
    ...value: undefined extends Events[N] ? [value?: Events[N]] : [value: Events[N]]
  ): void;
  emit(name: EventName<Events>, value?: unknown): void {
    this.#announce(name, value);
    // Diagnostics also show a raise that nobody hears.
    const core = hooks.probe ? this.#find(name) : this.#named.get(name);
    if (core) emit(core, value);
  }

  /** As `Emitter.emitUntil`. */
  emitUntil<N extends EventName<Events>>(name: N, value: Events[N], stop?: (answer: unknown) => unknown): unknown;
  emitUntil(name: Valueless<Events>): unknown;
  emitUntil(name: EventName<Events>, value?: unknown, stop: (answer: unknown) => unknown = Boolean): unknown {
    checkFunction(stop, 'stop');
    this.#announce(name, value);
    return emitUntil(this.#find(name), value, stop);
  }

  /** As `Emitter.emitAsync`. */
  emitAsync<N extends EventName<Events>>(
    name: N,
    value: Events[N],
    options?: EmitAsyncOptions<unknown>,
  ): Promise<unknown[]>;
  emitAsync(name: Valueless<Events>): Promise<unknown[]>;
  emitAsync(name: EventName<Events>, value?: unknown, options?: EmitAsyncOptions<unknown>): Promise<unknown[]> {
    checkEmitAsyncOptions(options);
    if (!options?.signal?.aborted) this.#announce(name, value);
    return emitAsync(this.#find(name), value, options);
  }

  /** The subscribers to `name`; without one, to any name or to `all`. */
  handlerCount(name?: EventName<Events>): number {
    if (name !== undefined) {
      checkEventName(name, 'name');
      return this.#named.get(name)?.size ?? 0;
    }
    let count = this.#all.size;
    for (const core of this.#named.values()) count += core.size;
    return count;
  }

  /** Completes all subscribers. Later ones complete at once, and later raises do nothing. */
  dispose(): void {
    if (this.#all.disposed) return;
    const cores = [this.#all, ...this.#named.values()];
    this.#named.clear();
    attemptAll(cores, (core) => core.dispose());
  }

  #announce(type: EventName<Events>, value: unknown): void {
    checkEventName(type, 'name');
    if (this.#all.size) emit(this.#all, { type, value } as BusEvent<Events>);
  }

  #find(name: string | symbol): EventCore<unknown> {
    const known = this.#named.get(name);
    if (known) return known;
    const core = new NamedCore(this, this.#named);
    const onError = this.#onError;
    core.name = name;
    core.disposed = this.#all.disposed;
    core.onError = onError && ((error, value) => onError(error, value, name));
    return core;
  }
}
