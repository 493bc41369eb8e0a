import { filter, map, type Subscriber } from 'rxjs';
import { checkFunction, checkOptions, checkString } from '../errors/arguments.js';
import { EmitterEvent } from '../emitter/emitter-event.js';
import { EventCore } from '../emitter/event-core.js';
import { RaiseQueue } from '../emitter/raise-queue.js';
import { emit, runSilently } from '../emitter/raise.js';
import { DISPOSE } from '../lifetime/disposable.js';
import { EventStream } from '../stream/event-stream.js';

export interface PropertyOptions<T> {
  /** Setting an equal value does nothing. Default: `Object.is`. */
  equals?: ((a: T, b: T) => boolean) | undefined;
  /** Appears in errors and diagnostics. */
  name?: string | undefined;
}

export interface PropertyChange<T> {
  value: T;
  previous: T;
}

// A symbol, which the inspector's preview of a change leaves out.
const VERSION = /* @__PURE__ */ Symbol('version');

interface State<T> {
  value: T;
  /** Counts the changes, so that a subscriber can skip those that were still queued when it came. */
  version: number;
  readonly core: EventCore<PropertyChange<T> & { [VERSION]: number }>;
}

/** A stream of the current value and then each change, which can't be set through this object. */
export class ReadonlyProperty<T> extends EventStream<T> {
  readonly #state: State<T>;

  /** Each change, with the value before it. */
  readonly changes: EventStream<PropertyChange<T>>;

  /** @internal */
  constructor(state: State<T>) {
    const { core } = state;
    const origin = { owner: core, name: core.name };
    const changes = new EventStream<PropertyChange<T>>(
      (subscriber) => listen(state, subscriber, (value, previous) => ({ value, previous })),
      origin,
    );
    super((subscriber) => {
      listen(state, subscriber, (value) => value);
      // As a raise, so that a change made by the handler waits until the handler is done with this value.
      if (!core.disposed) runSilently(core, undefined as never, () => subscriber.next(state.value));
    }, origin);
    this.#state = state;
    this.changes = changes;
  }

  get value(): T {
    return this.#state.value;
  }
}

/**
 * A value that tells of its changes. A change made from inside a handler is queued, so all subscribers see the same
 * order, and the last value that each saw is the current one.
 *
 * @example
 * ```ts
 * import { Property } from 'belfry';
 *
 * const count = new Property(0);
 * count.subscribe(console.log); // → 0
 * count.value++; // → 1
 * ```
 */
export class Property<T> extends ReadonlyProperty<T> {
  readonly #state: State<T>;
  readonly #equals: (a: T, b: T) => boolean;
  #view: ReadonlyProperty<T> | undefined;

  constructor(initial: T, options: PropertyOptions<T> = {}) {
    checkOptions(options, { equals: checkFunction, name: checkString });
    const state: State<T> = { value: initial, version: 0, core: new EventCore() };
    state.core.name = options.name;
    state.core.features = { queue: new RaiseQueue() };
    super(state);
    this.#state = state;
    this.#equals = options.equals ?? Object.is;
  }

  override get value(): T {
    return this.#state.value;
  }

  override set value(value: T) {
    const state = this.#state;
    const previous = state.value;
    if (this.#equals.call(undefined, previous, value)) return;
    state.value = value;
    emit(state.core, { value, previous, [VERSION]: ++state.version });
  }

  /** The same property, with no way to set or dispose it. */
  asReadonly(): ReadonlyProperty<T> {
    return (this.#view ??= new ReadonlyProperty(this.#state));
  }

  /** Completes all subscribers; later ones complete at once. `value` can still be read and set. */
  dispose(): void {
    this.#state.core.dispose();
  }

  /** The same as `dispose()`, for `using`. */
  [DISPOSE](): void {
    this.dispose();
  }
}

function listen<T, R>(state: State<T>, subscriber: Subscriber<R>, project: (value: T, previous: T) => R): void {
  const seen = state.version;
  new EmitterEvent(state.core)
    .pipe(
      filter((change) => change[VERSION] > seen),
      map(({ value, previous }) => project(value, previous)),
    )
    .subscribe(subscriber);
}
