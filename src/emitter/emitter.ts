import { checkFunction, checkLimit, checkNumber, checkOneOf, checkOptions, checkString } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../lifetime/ending.js';
import type { Teardown } from '../lifetime/teardown.js';
import { createActivation } from './activation.js';
import { clear } from './clear.js';
import { checkEmitAsyncOptions, emitAsync, type EmitAsyncOptions } from './emit-async.js';
import { EmitterEvent } from './emitter-event.js';
import { EventCore } from './event-core.js';
import { isActive } from './handler-list.js';
import { RaiseQueue } from './raise-queue.js';
import { callHandlers, emit, runRaise } from './raise.js';
import { createReplay } from './replay.js';
import { collect, emitThrough, emitUntil } from './results.js';

export interface EmitterOptions<T = void, R = void> {
  /** The event's name in error messages and diagnostics. */
  name?: string | undefined;
  /**
   * Called with an error that a handler throws during `emit`, and the value being raised. Without this option, the
   * error goes to RxJS's `config.onUnhandledError`, or else is thrown from a timer.
   */
  onError?: ((error: unknown, value: T) => void) | undefined;
  /**
   * Called after the first subscriber has been added, to start whatever feeds the event. The teardown that it returns
   * runs when the last subscriber has been removed.
   */
  activate?: ((emitter: Emitter<T, R>) => Teardown | void) | undefined;
  /** How many of the latest values a new subscriber receives at once. Default: 0. */
  replay?: number | undefined;
  /** A handler that is called only while the event has no subscribers. */
  fallback?: ((value: T) => R) | undefined;
  /** The most subscribers allowed at a time. Subscribing beyond that fails with a `RangeError`. */
  maxHandlers?: number | undefined;
  /**
   * What happens when a handler calls `emit` on the same emitter. With `'nested'`, the default, the new raise runs at
   * once. With `'queued'`, it runs after the current raise has finished.
   */
  reentrancy?: 'nested' | 'queued' | undefined;
}

const OPTION_CHECKS = {
  name: checkString,
  onError: checkFunction,
  activate: checkFunction,
  replay: /* @__PURE__ */ checkNumber('an integer from 0', (value) => value >= 0 && Number.isInteger(value)),
  fallback: checkFunction,
  maxHandlers: checkLimit,
  reentrancy: /* @__PURE__ */ checkOneOf('nested', 'queued'),
};

/**
 * Raises an event. Keep the emitter private and expose its `event`, through which others can only subscribe.
 *
 * @typeParam T The value that is raised.
 * @typeParam R The result that handlers return.
 *
 * @example
 * ```ts
 * import { Emitter } from 'belfry';
 *
 * const saved = new Emitter<string>({ name: 'saved' });
 * const subscription = saved.event.subscribe((path) => console.log(path));
 * saved.emit('notes.txt'); // → notes.txt
 * subscription.dispose();
 * ```
 */
export class Emitter<T = void, R = void> extends DisposableObject {
  readonly #core = new EventCore<T>();

  /** The event to subscribe to. It can't be used to raise. */
  readonly event: EmitterEvent<T, R> = new EmitterEvent(this.#core);

  constructor(options?: EmitterOptions<T, R>) {
    super();
    if (options === undefined) return;
    checkOptions(options, OPTION_CHECKS);
    const core = this.#core;
    const { activate, replay, fallback, maxHandlers } = options;
    const queued = options.reentrancy === 'queued';
    core.name = options.name;
    core.onError = options.onError;
    if (activate || replay || fallback || maxHandlers || queued) {
      core.features = {
        activation:
          activate &&
          createActivation(
            () => activate(this),
            () => core.size > 0,
          ),
        replay: replay ? createReplay(core, replay) : undefined,
        fallback: fallback && { call: fallback, listener: fallback, priority: 0, order: 0 },
        maxHandlers,
        queue: queued ? new RaiseQueue() : undefined,
      };
    }
  }

  /** Whether the event has any subscribers. The `fallback` handler doesn't count. */
  get observed(): boolean {
    return this.#core.size > 0;
  }

  /** The number of subscribers. */
  get handlerCount(): number {
    return this.#core.size;
  }

  /**
   * Calls every handler with `value`, synchronously. If a handler throws, its error is reported, it stays subscribed,
   * and the remaining handlers are still called.
   */
  emit(value: T): void {
    emit(this.#core, value);
  }

  /**
   * Calls every handler and returns their results. If any handler throws, the rest are still called, and then an
   * `AggregateError` is thrown.
   */
  collect(value: T): R[] {
    return collect(this.#core, value);
  }

  /**
   * Calls handlers until one returns a result that satisfies `stop`, and returns that result. Returns `undefined` if
   * none does. A handler's error is thrown at once, so that where handlers can veto an action, one that throws isn't
   * mistaken for one that allows it.
   *
   * @param stop Called with each handler's result. An observer object or a pipe has no result, so `stop` receives
   * `undefined` for it. By default, any truthy result stops the raise.
   */
  emitUntil(value: T, stop: (result: R | undefined) => unknown = Boolean): R | undefined {
    checkFunction(stop, 'stop');
    return emitUntil(this.#core, value, stop);
  }

  /**
   * Passes `value` through the handlers: each is called with the result of the one before, and the last result is
   * returned. A handler that returns `undefined` leaves the value as it is. A handler's error is thrown at once.
   */
  emitThrough(value: T): T {
    return emitThrough(this.#core, value);
  }

  /**
   * Calls and awaits the handlers, by default one at a time, and resolves to their results in handler order. If any fail,
   * the rest still run, and then it rejects with an `AggregateError`. With the `until` option, it rejects at once with
   * the first error.
   */
  emitAsync(value: T, options?: EmitAsyncOptions<Awaited<R>>): Promise<Awaited<R>[]> {
    checkEmitAsyncOptions(options);
    return emitAsync(this.#core, value, options);
  }

  /**
   * Returns a function for each handler, in calling order, so that you can call them in your own way. The function of a
   * handler that has since been disposed does nothing.
   */
  invocationList(): ((value: T) => R | undefined)[] {
    const core = this.#core;
    return core
      .handlers()
      .filter(isActive)
      .map((entry) => (value) => {
        let result: R | undefined;
        runRaise(core, () =>
          callHandlers(core, [entry], value, (call, hasResult) => {
            const returned = call(value) as R;
            if (hasResult) result = returned;
            return true;
          }),
        );
        return result;
      });
  }

  /** Disposes all subscriptions without completing them. The emitter stays usable. */
  clear(): void {
    clear([this.#core]);
  }

  /** Completes all subscribers. Afterwards, a new subscriber completes at once, and raising does nothing. */
  dispose(): void {
    announceEnd(this);
    this.#core.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#core.disposed, callback);
  }
}
