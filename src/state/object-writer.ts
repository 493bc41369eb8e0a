import { fieldsOf, hasSetter } from './reflection.js';
import type { StateEvent } from './state-event.js';

interface Change {
  key: PropertyKey;
  value: unknown;
  previous: unknown;
}

type ChangeEvent = Pick<StateEvent<unknown>, 'size' | 'notifyAll'>;

/** One property at one moment. */
interface Reading {
  readonly exists: boolean;
  readonly value: unknown;
}

const MISSING: Reading = { exists: false, value: undefined };

/** Writes to an object, and raises what each write changed. It finds that out by reading before and after the write. */
export class ObjectWriter {
  readonly #object: object;
  readonly #event: ChangeEvent;
  /** During a write, this holds the properties that it may change, as they were when it began. */
  #before: Map<PropertyKey, Reading> | undefined;

  constructor(object: object, event: ChangeEvent) {
    this.#object = object;
    this.#event = event;
  }

  /** Whether nobody would be notified of a write, so that it needn't be compared. */
  get isUnobserved(): boolean {
    return !this.#event.size && !this.#before;
  }

  set(key: PropertyKey, value: unknown): boolean {
    const object = this.#object;
    const set = (): boolean => Reflect.set(object, key, value);
    if (this.isUnobserved) return set();
    if (!hasSetter(object, key)) return this.#write(touchedBy(object, key, value), set);
    // The getter is called before the fields are read, so that a field which it caches isn't taken for a change.
    return this.#write([key], () => {
      this.#remember(fieldsOf(object));
      try {
        return set();
      } finally {
        this.#remember(fieldsOf(object), MISSING);
        this.#moveToEnd(key);
      }
    });
  }

  define(key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const object = this.#object;
    // `Object.freeze` redefines each property without changing its value, and must not cause getters to be called.
    const keepsValue = Object.hasOwn(object, key) && !['value', 'get', 'set'].some((part) => part in descriptor);
    const keys = keepsValue ? [] : touchedBy(object, key, descriptor.value);
    return this.#write(keys, () => Reflect.defineProperty(object, key, descriptor));
  }

  delete(key: PropertyKey): boolean {
    return this.#write([key], () => Reflect.deleteProperty(this.#object, key));
  }

  /** Calls `action`, and then raises all that it changed, even if it throws. */
  asOneWrite<R>(action: () => R): R {
    if (this.#before) return action();
    const before = (this.#before = new Map<PropertyKey, Reading>());
    try {
      return action();
    } finally {
      if (Array.isArray(this.#object)) this.#moveToEnd('length');
      this.#before = undefined;
      const changes = changesSince(before, this.#object);
      if (changes.length) this.#event.notifyAll(changes);
    }
  }

  #write(keys: PropertyKey[], apply: () => boolean): boolean {
    return this.asOneWrite(() => {
      this.#remember(keys);
      return apply();
    });
  }

  #remember(keys: PropertyKey[], reading?: Reading): void {
    const before = this.#before!;
    for (const key of keys) if (!before.has(key)) before.set(key, reading ?? read(this.#object, key));
  }

  /** Makes the change of `key` the last to be raised. */
  #moveToEnd(key: PropertyKey): void {
    const before = this.#before!;
    const reading = before.get(key);
    if (before.delete(key)) before.set(key, reading!);
  }
}

/** Returns the keys that storing `value` under `key` may change. */
function touchedBy(object: object, key: PropertyKey, value: unknown): PropertyKey[] {
  if (!Array.isArray(object)) return [key];
  if (key !== 'length') return [key, 'length'];
  const cut = typeof value === 'number' ? object.length - value : NaN;
  // A short cut, as by `pop`, counts the removed indexes. A long one lists the keys, since the array may be sparse.
  const items =
    cut <= (value as number)
      ? Array.from({ length: cut }, (_, index) => String((value as number) + index))
      : Object.keys(object);
  return [...items, key];
}

function changesSince(before: Map<PropertyKey, Reading>, object: object): Change[] {
  const changes: Change[] = [];
  for (const [key, { exists: existed, value: previous }] of before) {
    // The property is read again, because a setter may store another value than it was given.
    const { exists, value } = read(object, key);
    if (exists !== existed || !Object.is(value, previous)) changes.push({ key, value, previous });
  }
  return changes;
}

function read(object: object, key: PropertyKey): Reading {
  const exists = Object.hasOwn(object, key);
  try {
    return { exists, value: Reflect.get(object, key) };
  } catch {
    // A getter may throw until it is set. This read is Belfry's own, so it must not fail the user's write.
    return { exists, value: undefined };
  }
}
