import { checkFunction, checkLimit, checkNumber, checkOneOf, checkOptions, checkString } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../lifetime/ending.js';
import type { Teardown } from '../lifetime/teardown.js';
import { createActivation } from './activation.js';
import { checkEmitAsyncOptions, emitAsync, type EmitAsyncOptions } from './emit-async.js';
import { EmitterEvent } from './emitter-event.js';
import { EventCore } from './event-core.js';
import { isLive } from './handler-list.js';
import { RaiseQueue } from './raise-queue.js';
import { callHandlers, emit, runRaise } from './raise.js';
import { createReplay } from './replay.js';
import { collect, emitThrough, emitUntil } from './results.js';

export interface EmitterOptions<T = void, R = void> {
  /** Appears in errors and diagnostics. */
  name?: string | undefined;
  /** Takes what `emit` reports. Without it, that goes where RxJS's unhandled errors go. */
  onError?: ((error: unknown, value: T) => void) | undefined;
  /** Runs once the first subscriber is in place. The teardown it returns runs when the last one leaves. */
  activate?: ((emitter: Emitter<T, R>) => Teardown | void) | undefined;
  /** A late subscriber first gets this many of the last values. */
  replay?: number | undefined;
  /** Is the handler while nobody is subscribed. */
  fallback?: ((value: T) => R) | undefined;
  /** One more subscriber is refused with a `RangeError`. */
  maxHandlers?: number | undefined;
  /** With `'queued'`, an `emit` from inside a handler waits for the current raise. Default: `'nested'`. */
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
 * The owner's side of an event. Keep it private, and expose `event`.
 *
 * @typeParam T The value raised.
 * @typeParam R What handlers answer.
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

  /** The listener's side. */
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

  /** Whether anybody is subscribed. The fallback doesn't count. */
  get observed(): boolean {
    return this.#core.size > 0;
  }

  get handlerCount(): number {
    return this.#core.size;
  }

  /** Calls every handler, synchronously. One that throws is reported and stays subscribed, and the rest run. */
  emit(value: T): void {
    emit(this.#core, value);
  }

  /** Calls every handler and returns their answers. If any threw, throws an `AggregateError` once the rest have run. */
  collect(value: T): R[] {
    return collect(this.#core, value);
  }

  /**
   * Calls handlers until `stop` holds, and returns that answer, else `undefined`.
   * A handler's error is thrown at once: a failed veto is no consent.
   *
   * @param stop Asked after every subscriber: with `undefined` after one that can't answer.
   */
  emitUntil(value: T, stop: (answer: R | undefined) => unknown = Boolean): R | undefined {
    checkFunction(stop, 'stop');
    return emitUntil(this.#core, value, stop);
  }

  /** Calls each handler with the answer of the one before; `undefined` keeps the value. An error is thrown at once. */
  emitThrough(value: T): T {
    return emitThrough(this.#core, value);
  }

  /**
   * Calls the handlers, awaiting each, and resolves to their answers in handler order.
   * If any fail, it rejects with an `AggregateError` once all have settled; with `until`, at once with the error.
   */
  emitAsync(value: T, options?: EmitAsyncOptions<Awaited<R>>): Promise<Awaited<R>[]> {
    checkEmitAsyncOptions(options);
    return emitAsync(this.#core, value, options);
  }

  /** The handlers in running order, for a dispatcher of your own. One that was disposed since does nothing. */
  invocationList(): ((value: T) => R | undefined)[] {
    const core = this.#core;
    return core
      .handlers()
      .filter(isLive)
      .map((entry) => (value) => {
        let answer: R | undefined;
        runRaise(core, () =>
          callHandlers(core, [entry], value, (call, answers) => {
            const returned = call(value) as R;
            if (answers) answer = returned;
            return true;
          }),
        );
        return answer;
      });
  }

  /** Ends all subscriptions, without completing them, and stays usable. */
  clear(): void {
    this.#core.clear();
  }

  /** Completes all subscribers. Later ones complete at once, and later raises do nothing. */
  dispose(): void {
    announceEnd(this);
    this.#core.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#core.disposed, callback);
  }
}
