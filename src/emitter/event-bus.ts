import {
  checkEventName,
  checkFunction,
  checkOptions,
  checkSignal,
  checkString,
  isObject,
  refuse,
} from '../errors/arguments.js';
import { attemptAll } from '../errors/attempt.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../lifetime/ending.js';
import type { Subscription } from '../lifetime/subscription.js';
import { callSite, hooks } from '../probe/probe.js';
import { EventStream, type SubscribeOptions } from '../stream/event-stream.js';
import { callStack, USER_CODE } from '../stream/call-stack.js';
import { checkEmitAsyncOptions, emitAsync, type EmitAsyncOptions } from './emit-async.js';
import { EmitterEvent } from './emitter-event.js';
import { EventCore } from './event-core.js';
import { methodsOf } from './methods-of.js';
import { keyOf, NamedCore, type Names } from './named-core.js';
import { emit, emitGeneral } from './raise.js';
import { emitUntil } from './results.js';

/**
 * The names of the events in `Events`. The numbers that come with an index signature for strings aren't among them.
 * @inline
 */
export type EventName<Events> = keyof Events &
  // Looked up, so that where `Events` is generic the index signature answers, and a name still fits `string | symbol`.
  (string | symbol | ({ listed: number } & Record<string, string>)[string extends keyof Events ? string : 'listed']);

/** The names of the events that need no value. */
type Valueless<Events> = { [N in EventName<Events>]: undefined extends Events[N] ? N : never }[EventName<Events>];

/** One raise on a bus. Testing `type` narrows `value`. */
export type BusEvent<Events> = { [N in EventName<Events>]: { type: N; value: Events[N] } }[EventName<Events>];

/** An object with a method for any of the events. */
export type BusObserver<Events> = { [N in keyof Events]?: (value: Events[N]) => unknown };

/** The listener's side of an `EventBus`. */
export type BusEvents<Events> = Pick<EventBus<Events>, 'event' | 'all' | 'observe'>;

export interface EventBusOptions<Name = string | symbol> {
  /** Names `all` in errors and diagnostics. */
  name?: string | undefined;
  /** Takes what `emit` reports, with the value and the name of the event. */
  // Typed as a method, so that a callback written for strings and symbols fits any bus.
  onError?: { onError(error: unknown, value: unknown, name: Name): void }['onError'] | undefined;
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
  readonly #names: Names = { bus: this, cores: new Map(), all: new EventCore() };

  /** Every raise, of whatever name and kind. Its handlers run first in that raise, and give no answers. */
  readonly all = new EmitterEvent(this.#names.all) as unknown as EmitterEvent<BusEvent<Events>>;

  /** The listen-only view. */
  readonly events: BusEvents<Events> = {
    all: this.all,
    event: this.event.bind(this),
    observe: this.observe.bind(this),
  };

  constructor(options: EventBusOptions<string | symbol | NoInfer<EventName<Events>>> = {}) {
    super();
    checkOptions(options, { name: checkString, onError: checkFunction });
    const { name = 'bus', onError } = options;
    const { all } = this.#names;
    all.name = `${name}.all`;
    all.onError = onError && ((error, { type, value }) => onError(error, value, type as EventName<Events>));
  }

  /** The event called `name`. It stays valid while nobody is subscribed. */
  event<N extends EventName<Events>>(name: N): EmitterEvent<Events[N], unknown> {
    checkEventName(name, 'name');
    return new EmitterEvent<unknown, unknown>({
      owner: this,
      name: keyOf(name),
      attach: (subscription) => {
        // Disposing the holder of the key may drop the name, so it comes before the name is looked up.
        while (this.#get(name)?.disposeKey(subscription.request?.key));
        (this.#get(name) ?? new NamedCore(this.#names, name)).attach(subscription);
      },
      off: (handlerOrKey) => this.#get(name)?.off(handlerOrKey) ?? false,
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
        callStack.running = USER_CODE;
        let live = methods.size;
        for (const [name, method] of methods) {
          const subscription = this.event(name as EventName<Events>).subscribe(method.bind(observer), options);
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
    // Diagnostics also show a raise that nobody hears.
    if (this.#names.all.size > 0 || hooks.probe !== undefined) return emitGeneral(this.#find(name), value);
    const core = this.#get(name);
    if (core === undefined) return;
    core.type = name;
    emit(core, value);
  }

  /** As `Emitter.emitUntil`. */
  emitUntil<N extends EventName<Events>>(name: N, value: Events[N], stop?: (answer: unknown) => unknown): unknown;
  emitUntil(name: Valueless<Events>): unknown;
  emitUntil(name: EventName<Events>, value?: unknown, stop: (answer: unknown) => unknown = Boolean): unknown {
    checkFunction(stop, 'stop');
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
    return emitAsync(this.#find(name), value, options);
  }

  /** The subscribers to `name`; without one, to any name or to `all`. */
  handlerCount(name?: EventName<Events>): number {
    if (name !== undefined) return this.#get(name)?.size ?? 0;
    return this.#cores().reduce((count, { size }) => count + size, 0);
  }

  /** Ends all subscriptions, those to `all` too, without completing them, and stays usable. */
  clear(): void {
    // Listed first, so that what a teardown subscribes stays, whatever its name.
    const subscriptions = this.#cores().flatMap((core) => core.entries().map((entry) => [core, entry] as const));
    attemptAll(subscriptions, ([core, subscription]) => core.clearOne(subscription));
  }

  /** Completes all subscribers. Later ones complete at once, and later raises do nothing. */
  dispose(): void {
    if (this.#names.all.disposed) return;
    announceEnd(this);
    const cores = this.#cores();
    this.#names.cores.clear();
    attemptAll(cores, (core) => core.dispose());
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#names.all.disposed, callback);
  }

  #cores(): EventCore<never>[] {
    const { all, cores } = this.#names;
    return [all, ...cores.values()] as EventCore<never>[];
  }

  #get(name: PropertyKey): NamedCore | undefined {
    checkEventName(name, 'name');
    return this.#names.cores.get(keyOf(name));
  }

  #find(name: PropertyKey): NamedCore {
    const core = this.#get(name) ?? new NamedCore(this.#names, name);
    core.type = name;
    return core;
  }
}
