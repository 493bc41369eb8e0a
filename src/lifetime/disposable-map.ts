import { attemptAll } from '../errors/attempt.js';
import { DisposableObject } from './disposable.js';
import { BEGIN_DISPOSAL, type MemberVisitor } from './end-subscriptions.js';
import { announceEnd, callWhenEnded, ON_END, watchEnd } from './ending.js';
import { toFinalizer, type Teardown } from './teardown.js';

/**
 * Owns one teardown for each key, and disposes it when it is replaced or deleted. A subscription, or any other Belfry
 * object, is removed from the map if it ends by itself.
 *
 * @example
 * ```ts
 * import { DisposableMap } from 'belfry';
 *
 * const rooms = new DisposableMap<string>();
 * rooms.set('lobby', () => console.log('left the lobby'));
 * rooms.delete('lobby'); // → left the lobby
 * ```
 */
export class DisposableMap<Key, Value extends Teardown = Teardown> extends DisposableObject {
  readonly #values = new Map<Key, Value>();
  #disposed = false;

  /** How many values the map holds. */
  get size(): number {
    return this.#values.size;
  }

  /** Whether the map has been disposed, directly or by a scope that owns it. */
  get disposed(): boolean {
    return this.#disposed;
  }

  has(key: Key): boolean {
    return this.#values.has(key);
  }

  get(key: Key): Value | undefined {
    return this.#values.get(key);
  }

  /** Takes ownership of `value` and returns it. The key's previous value is disposed. A disposed map runs it at once. */
  set<T extends Value>(key: Key, value: T): T {
    const finalize = toFinalizer(value, 'value');
    const previous = this.#values.get(key);
    if (previous === value) return value;
    if (this.#disposed) {
      finalize();
      return value;
    }
    // The new value is stored first, so that it stays owned if the previous one throws or uses the map.
    this.#values.set(key, value);
    this.#forgetAtEnd(key, value);
    if (previous) disposeValue(previous);
    return value;
  }

  /** Removes the value of `key` and disposes it. Returns whether there was one. */
  delete(key: Key): boolean {
    const value = this.#values.get(key);
    if (!value) return false;
    this.#values.delete(key);
    disposeValue(value);
    return true;
  }

  /**
   * Disposes all the values, that of the last key first. The map stays usable.
   * If values throw, the others are still disposed. Then this throws the error, or an `AggregateError` for several.
   */
  clear(): void {
    attemptAll([...this.#values].reverse(), ([key, value]) => {
      if (this.#values.get(key) === value) this.delete(key);
    });
  }

  /** Does what `clear()` does, and from now on disposes whatever is set at once. */
  dispose(): void {
    this.#disposed = true;
    announceEnd(this);
    this.clear();
  }

  keys(): IterableIterator<Key> {
    return this.#values.keys();
  }

  values(): IterableIterator<Value> {
    return this.#values.values();
  }

  entries(): IterableIterator<[Key, Value]> {
    return this.#values.entries();
  }

  [Symbol.iterator](): IterableIterator<[Key, Value]> {
    return this.entries();
  }

  forEach(callback: (value: Value, key: Key, map: this) => void): void {
    for (const [key, value] of this.#values) callback(value, key, this);
  }

  /** @internal */
  [BEGIN_DISPOSAL](visit: MemberVisitor): void {
    this.#disposed = true;
    for (const value of this.#values.values()) visit(value);
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#disposed, callback);
  }

  #forgetAtEnd(key: Key, value: Value): void {
    watchEnd(value, () => {
      if (this.#values.get(key) === value) this.#values.delete(key);
    });
  }
}

function disposeValue(value: Teardown): void {
  toFinalizer(value, 'value')();
}
