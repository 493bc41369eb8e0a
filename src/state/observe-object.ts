import { Emitter } from '../emitter/emitter.js';
import { isObject, refuse } from '../errors/arguments.js';
import type { EventStream } from '../stream/event-stream.js';

/** A change to one property of `T`. Testing `key` narrows the rest. A missing property reads as `undefined`. */
export type ObjectChange<T> = { [K in keyof T]-?: { key: K; value: T[K]; previous: T[K] } }[keyof T];

/**
 * Setting or deleting a property of `model` changes `object` and raises on `changes`. Setting the same value raises
 * nothing. It is shallow, and blind to changes made to `object` directly. Changes are queued, as for a `Property`.
 *
 * @example
 * ```ts
 * import { observeObject } from 'belfry';
 *
 * const { model, changes } = observeObject({ title: 'Draft', pages: 1 });
 * changes.subscribe(({ key, value }) => console.log(key, value));
 * model.pages = 2; // → pages 2
 * ```
 */
export function observeObject<T extends object>(object: T): { model: T; changes: EventStream<ObjectChange<T>> } {
  if (!isObject(object)) refuse('object', 'an object', object);
  const changed = new Emitter<ObjectChange<T>>({ name: 'observeObject.changes', reentrancy: 'queued' });

  function change(key: string | symbol, apply: () => boolean): boolean {
    const existed = Object.hasOwn(object, key);
    const previous = object[key as keyof T];
    if (!apply()) return false;
    // Read back, since a setter may store something else than it was given.
    const value = object[key as keyof T];
    if (!Object.is(value, previous) || existed !== Object.hasOwn(object, key)) {
      changed.emit({ key, value, previous } as ObjectChange<T>);
    }
    return true;
  }

  // Accessors run on `object` itself, where its private fields are.
  const model = new Proxy(object, {
    get: (_, key) => object[key as keyof T],
    set: (_, key, value) => change(key, () => Reflect.set(object, key, value)),
    deleteProperty: (_, key) => change(key, () => Reflect.deleteProperty(object, key)),
  });
  return { model, changes: changed.event };
}
