import { EmitterEvent } from '../emitter/emitter-event.js';
import { isObject, refuse } from '../errors/arguments.js';
import type { EventStream } from '../stream/event-stream.js';
import { ObjectWriter } from './object-writer.js';
import { hasHiddenContents, isArrayMutator } from './reflection.js';
import { StateEvent } from './state-event.js';

/** A change to one property of `T`. Testing `key` narrows the rest. A missing property reads as `undefined`. */
export type ObjectChange<T> = { [K in keyof T]-?: { key: K; value: T[K]; previous: T[K] } }[keyof T];

/**
 * Wraps `object` in a proxy, `model`. Setting or deleting a property of `model` changes `object` and raises `changes`.
 * Setting the same value raises nothing. Changes to nested objects, or to `object` directly, aren't noticed. A change
 * that a handler makes is queued, as for a `Property`.
 *
 * The fields that a setter writes are raised too, and so is an array's `length`. An array method raises its changes
 * when it is done. An object that doesn't keep its contents in properties, such as a `Map` or a `Date`, is refused.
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
  if (hasHiddenContents(object)) refuse('object', 'an object that keeps its state in properties', object);
  const changed = new StateEvent<ObjectChange<T>>('observeObject.changes');
  const writer = new ObjectWriter(object, changed);

  // A receiver other than the model may inherit from it, or may be a proxy around it, as Vue makes.
  const inherits = (receiver: object): boolean =>
    receiver !== model && Object.prototype.isPrototypeOf.call(model, receiver);

  // Accessors are called on `object` itself, because the proxy doesn't have its private fields.
  const model: T = new Proxy(object, {
    get(_, key, receiver: object) {
      const value: unknown = Reflect.get(object, key, inherits(receiver) ? receiver : object);
      if (!isArrayMutator(key, value)) return value;
      return function (this: unknown, ...args: unknown[]) {
        if (this === model && Array.isArray(object) && writer.isUnobserved) {
          // Moving every item through the proxy would be thousands of times as slow.
          const result = value.apply(object, args);
          return result === object ? model : result;
        }
        // A handler that was called in the middle of `push` would see half a change, and its own write would be lost.
        return writer.asOneWrite(() => value.apply(this, args));
      };
    },
    set: (_, key, value, receiver: object) =>
      inherits(receiver) ? Reflect.set(object, key, value, receiver) : writer.set(key, value),
    defineProperty: (_, key, descriptor) => writer.define(key, descriptor),
    deleteProperty: (_, key) => writer.delete(key),
  });
  return { model, changes: new EmitterEvent(changed) };
}
