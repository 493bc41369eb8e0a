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
import { announceEnd, callWhenEnded, ON_END } from '../lifetime/ending.js';
import type { Subscription } from '../lifetime/subscription.js';
import { callSite, hooks } from '../probe/probe.js';
import { EventStream, type SubscribeOptions } from '../stream/event-stream.js';
import { runAs, USER_CODE } from '../stream/call-stack.js';
import { clear } from './clear.js';
import { checkEmitAsyncOptions, emitAsync, type EmitAsyncOptions } from './emit-async.js';
import { EmitterEvent } from './emitter-event.js';
import { EventCore } from './event-core.js';
import { methodsOf } from './methods-of.js';
import { keyOf, NamedCore, type BusState } from './named-core.js';
import { emit, emitGeneral } from './raise.js';
import { emitUntil } from './results.js';

/**
 * The names of the events in `Events`. If it has an index signature for strings, numbers are left out.
 * @inline
 */
export type EventName<Events> = keyof Events &
  // The last part is `string` if `Events` has an index signature for strings, and otherwise `number`. It is a look-up
  // by an arbitrary key, 'listed', because TypeScript can't evaluate a conditional type for a generic `Events`.
  (string | symbol | ({ listed: number } & Record<string, string>)[string extends keyof Events ? string : 'listed']);

/** The names of the events that need no value. */
type Valueless<Events> = { [N in EventName<Events>]: undefined extends Events[N] ? N : never }[EventName<Events>];

/** One raise on a bus, as `all` delivers it. Checking `type` narrows the type of `value`. */
export type BusEvent<Events> = { [N in EventName<Events>]: { type: N; value: Events[N] } }[EventName<Events>];

/** The argument of `observe`: an object whose methods are named after events. */
export type BusObserver<Events> = { [N in keyof Events]?: (value: Events[N]) => unknown };

/** The part of an `EventBus` that can subscribe but not raise. */
export type BusEvents<Events> = Pick<EventBus<Events>, 'event' | 'all' | 'observe'>;

export interface EventBusOptions<Name = string | symbol> {
  /** The bus's name in error messages and diagnostics, where its `all` event appears as `name.all`. */
  name?: string | undefined;
  /** Called with an error that a handler throws during `emit`, the value, and the name of the event. */
  // This is written as a method because TypeScript checks a method's parameters less strictly. So a callback for strings
  // and symbols fits any bus.
  onError?: { onError(error: unknown, value: unknown, name: Name): void }['onError'] | undefined;
}

/**
 * Many events in one object, each with a name and a value type. A name uses memory only while it has subscribers.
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
  readonly #state: BusState = { bus: this, cores: new Map(), all: new EventCore() };

  /**
   * An event for every raise on the bus, whatever its name. Its handlers are called before those of the named event,
   * and their results are ignored.
   */
  readonly all = new EmitterEvent(this.#state.all) as unknown as EmitterEvent<BusEvent<Events>>;

  /** A view of the bus that can subscribe but not raise. */
  readonly events: BusEvents<Events> = {
    all: this.all,
    event: this.event.bind(this),
    observe: this.observe.bind(this),
  };

  constructor(options: EventBusOptions<string | symbol | NoInfer<EventName<Events>>> = {}) {
    super();
    checkOptions(options, { name: checkString, onError: checkFunction });
    const { name = 'bus', onError } = options;
    const { all } = this.#state;
    all.name = `${name}.all`;
    all.onError = onError && ((error, { type, value }) => onError(error, value, type as EventName<Events>));
  }

  /** Returns the event called `name`. You can keep it, whether or not it has subscribers. */
  event<N extends EventName<Events>>(name: N): EmitterEvent<Events[N], unknown> {
    checkEventName(name, 'name');
    return new EmitterEvent<unknown, unknown>({
      owner: this,
      name: keyOf(name),
      attach: (subscription) => {
        // A subscription with a `key` option replaces the earlier one. Disposing that one can delete the name's core, so it
        // is done before the look-up below. It is a loop because a teardown may subscribe with the key again.
        while (this.#get(name)?.disposeKey(subscription.request?.key));
        (this.#get(name) ?? new NamedCore(this.#state, name)).attach(subscription);
      },
      off: (handlerOrKey) => this.#get(name)?.off(handlerOrKey) ?? false,
    }) as EmitterEvent<Events[N], unknown>;
  }

  /**
   * Subscribes each method of `observer`, including inherited ones, to the event of the same name. Types don't exist at
   * run time, so other methods are subscribed too, to names that are never raised.
   */
  observe(observer: BusObserver<Events>, options: SubscribeOptions = {}): Subscription {
    if (!isObject(observer)) refuse('observer', 'an object', observer);
    checkOptions(options, { signal: checkSignal });
    const methods = methodsOf(observer);
    const subscriptions = new EventStream(
      (subscriber) => {
        let remaining = methods.size;
        // The methods are the user's handlers, so they must not be taken for part of an operator.
        runAs(USER_CODE, () => {
          for (const [name, method] of methods) {
            const subscription = this.event(name as EventName<Events>).subscribe(method.bind(observer), options);
            subscriber.add(subscription);
            subscription.add(() => --remaining || subscriber.complete());
          }
        });
      },
      { owner: this, name: [...methods.keys()].map(String).join(', ') },
    );
    const withCallSite = callSite();
    return withCallSite(() => subscriptions.subscribe(null, options));
  }

  /** Calls every handler of the event `name`, as `Emitter.emit` does. */
  emit<N extends EventName<Events>>(
    name: N,
    ...value: undefined extends Events[N] ? [value?: Events[N]] : [value: Events[N]]
  ): void;
  emit(name: EventName<Events>, value?: unknown): void {
    // Handlers of `all` and the diagnostics see a raise even if its name has no subscribers.
    if (this.#state.all.size > 0 || hooks.probe !== undefined) return emitGeneral(this.#coreToRaise(name), value);
    // Most names are in the map as they are. `#get` is slower, since it checks the name and converts a number.
    const core = this.#state.cores.get(name) ?? this.#get(name);
    if (core === undefined) return;
    // The names 1 and '1' share a core, and `onError` must get the one that was raised.
    if (core.type !== name) core.type = name;
    emit(core, value);
  }

  /** Calls handlers of the event `name` until a result satisfies `stop`, as `Emitter.emitUntil` does. */
  emitUntil<N extends EventName<Events>>(name: N, value: Events[N], stop?: (result: unknown) => unknown): unknown;
  emitUntil(name: Valueless<Events>): unknown;
  emitUntil(name: EventName<Events>, value?: unknown, stop: (result: unknown) => unknown = Boolean): unknown {
    checkFunction(stop, 'stop');
    return emitUntil(this.#coreToRaise(name), value, stop);
  }

  /** Calls and awaits the handlers of the event `name`, as `Emitter.emitAsync` does. */
  emitAsync<N extends EventName<Events>>(
    name: N,
    value: Events[N],
    options?: EmitAsyncOptions<unknown>,
  ): Promise<unknown[]>;
  emitAsync(name: Valueless<Events>): Promise<unknown[]>;
  emitAsync(name: EventName<Events>, value?: unknown, options?: EmitAsyncOptions<unknown>): Promise<unknown[]> {
    checkEmitAsyncOptions(options);
    return emitAsync(this.#coreToRaise(name), value, options);
  }

  /** The number of subscribers to `name`. Without a name, the total for the bus, including those of `all`. */
  handlerCount(name?: EventName<Events>): number {
    if (name !== undefined) return this.#get(name)?.size ?? 0;
    return this.#cores().reduce((count, { size }) => count + size, 0);
  }

  /** Disposes all subscriptions, including those to `all`, without completing them. The bus stays usable. */
  clear(): void {
    clear(this.#cores());
  }

  /** Completes all subscribers. Afterwards, a new subscriber completes at once, and raising does nothing. */
  dispose(): void {
    if (this.#state.all.disposed) return;
    announceEnd(this);
    const cores = this.#cores();
    this.#state.cores.clear();
    attemptAll(cores, (core) => core.dispose());
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#state.all.disposed, callback);
  }

  #cores(): EventCore<never>[] {
    const { all, cores } = this.#state;
    return [all, ...cores.values()] as EventCore<never>[];
  }

  #get(name: PropertyKey): NamedCore | undefined {
    checkEventName(name, 'name');
    return this.#state.cores.get(keyOf(name));
  }

  /** A name without subscribers gets a temporary core, so that the raise still reaches `all`. */
  #coreToRaise(name: PropertyKey): NamedCore {
    const core = this.#get(name) ?? new NamedCore(this.#state, name);
    core.type = name;
    return core;
  }
}
