import { EmitterEvent } from '../emitter/emitter-event.js';
import { isObject, refuse } from '../errors/arguments.js';
import type { EventStream } from '../stream/event-stream.js';
import { ObjectWriter } from './object-writer.js';
import { hasHiddenContents, isArrayMutator } from './reflection.js';
import { StateEvent } from './state-event.js';

/** A change to one property of `T`. Testing `key` narrows the rest. A missing property reads as `undefined`. */
export type ObjectChange<T> = { [K in keyof T]-?: { key: K; value: T[K]; previous: T[K] } }[keyof T];

/**
 * Setting or deleting a property of `model` changes `object` and raises on `changes`. Setting the same value raises
 * nothing. It is shallow, and blind to changes made to `object` directly. Changes are queued, as for a `Property`.
 *
 * A setter also raises for the fields that it writes, and an array for its `length`. An array's method raises once it
 * is done. An object that keeps its contents out of its properties, such as a `Map` or a `Date`, is refused.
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
  const writer = new ObjectWriter(object, (changes) => changed.notifyAll(changes as ObjectChange<T>[]));

  // Not just any other receiver: that may be a proxy round the model, as Vue makes.
  const inherits = (receiver: object): boolean =>
    receiver !== model && Object.prototype.isPrototypeOf.call(model, receiver);

  // Accessors run on `object` itself, where its private fields are.
  const model: T = new Proxy(object, {
    get(_, key, receiver: object) {
      const value: unknown = Reflect.get(object, key, inherits(receiver) ? receiver : object);
      if (!isArrayMutator(key, value)) return value;
      // A handler that ran in the middle of `push` would see half a change, and have its own write cut off.
      return function (this: unknown, ...args: unknown[]) {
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
