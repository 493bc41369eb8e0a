import { connect, connector, createSubscription } from '../emitter/connect.js';
import { EmitterEvent } from '../emitter/emitter-event.js';
import { checkFunction, checkOptions, checkString } from '../errors/arguments.js';
import { DISPOSE } from '../lifetime/disposable.js';
import { announceEnd, awaitEnd, ON_END } from '../lifetime/ending.js';
import type { Subscription } from '../lifetime/subscription.js';
import { findProbe, type Origin } from '../probe/probe.js';
import { EventStream, ORIGIN, SUBSCRIBE_CHECKS } from '../stream/event-stream.js';
import type { Cell, PropertyChange } from './cell.js';
import { Changes } from './changes.js';
import { StoredCell } from './stored-cell.js';

export interface PropertyOptions<T> {
  /** Setting an equal value does nothing. Default: `Object.is`. */
  equals?: ((a: T, b: T) => boolean) | undefined;
  /** Appears in errors and diagnostics. */
  name?: string | undefined;
}

/** @internal */
export const PROPERTY_CHECKS = { equals: checkFunction, name: checkString };

/** @internal */
export const CELL: unique symbol = /* @__PURE__ */ Symbol('cell');

/** A stream of the current value and then each change, which can't be set through this object. */
export class ReadonlyProperty<T> extends EventStream<T> {
  readonly #cell: Cell<T>;

  /** Each change, with the value before it. */
  readonly changes: EventStream<PropertyChange<T>>;

  /** @internal */
  constructor(cell: Cell<T>) {
    super();
    this.#cell = cell;
    this.changes = new EmitterEvent(new Changes(cell));
  }

  get value(): T {
    return this.#cell.value;
  }

  /** @internal */
  override subscribe(observer?: unknown, errorOrOptions?: unknown, complete?: unknown): Subscription {
    const cell = this.#cell;
    const subscription = createSubscription<T>(observer, errorOrOptions, complete, SUBSCRIBE_CHECKS, 0);
    if (subscription.closed) return subscription;
    const probe = findProbe();
    if (probe) probe.subscribe(subscription, this[ORIGIN](), observer, connector(cell, subscription));
    else connect(cell, subscription);
    return subscription;
  }

  /** @internal */
  override [ORIGIN](): Origin {
    const { owner, name } = this.#cell;
    return { owner, name };
  }

  /** @internal */
  get [CELL](): Cell<T> {
    return this.#cell;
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
  readonly #cell: StoredCell<T>;
  #view: ReadonlyProperty<T> | undefined;

  constructor(initial: T, options: PropertyOptions<T> = {}) {
    checkOptions(options, PROPERTY_CHECKS);
    const cell = new StoredCell(initial, options.equals ?? Object.is, options.name);
    super(cell);
    this.#cell = cell;
  }

  override get value(): T {
    return this.#cell.value;
  }

  override set value(value: T) {
    this.#cell.set(value);
  }

  /** The same as assigning `value`. With it, a `Property` is a writable Svelte store, and passes React Compiler. */
  set(value: T): void {
    this.value = value;
  }

  /** The same property, with no way to set or dispose it. */
  asReadonly(): ReadonlyProperty<T> {
    return (this.#view ??= new ReadonlyProperty(this.#cell));
  }

  /** Completes all subscribers; later ones complete at once. `value` can still be read and set. */
  dispose(): void {
    announceEnd(this);
    this.#cell.dispose();
  }

  /** The same as `dispose()`, for `using`. */
  [DISPOSE](): void {
    this.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#cell.disposed, callback);
  }
}
