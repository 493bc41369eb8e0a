import { checkFunction, checkOptions, checkString } from '../errors/arguments.js';
import { DISPOSE } from '../lifetime/dispose-symbol.js';
import { announceEnd, callWhenEnded, ON_END } from '../lifetime/ending.js';
import { ReadonlyProperty } from './readonly-property.js';
import { StoredCell } from './stored-cell.js';

export interface PropertyOptions<T> {
  /** Compares two values. A new value that equals the current one is no change. Default: `Object.is`. */
  equals?: ((a: T, b: T) => boolean) | undefined;
  /** The name to show in errors and diagnostics. */
  name?: string | undefined;
}

/** @internal */
export const PROPERTY_CHECKS = { equals: checkFunction, name: checkString };

/** The results of `asReadonly`. A field would take memory in every property. */
const views = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * A value that notifies its subscribers when it changes. A new subscriber gets the current value first. If a handler
 * sets this same property, the value changes at once, but the notification waits until the current one has finished. So
 * all subscribers see the same order, and the last value that each gets is the current one.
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

  /** The same as assigning `value`. Svelte's `bind:` needs this method, and so does code under React Compiler. */
  set(value: T): void {
    this.value = value;
  }

  /** Returns a view of this property that can't be set or disposed. */
  asReadonly(): ReadonlyProperty<T> {
    if (!views.has(this)) views.set(this, new ReadonlyProperty(this.#cell));
    return views.get(this) as ReadonlyProperty<T>;
  }

  /** Completes all subscribers. Later subscribers complete at once. `value` can still be read and set. */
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
    callWhenEnded(this, this.#cell.disposed, callback);
  }
}
