import { fieldsOf, hasSetter } from './reflection.js';

interface Change {
  key: PropertyKey;
  value: unknown;
  previous: unknown;
}

interface Reading {
  readonly exists: boolean;
  readonly value: unknown;
}

const MISSING: Reading = { exists: false, value: undefined };

/** Writes to an object, and finds what each write changed by reading before and after it. */
export class ObjectWriter {
  readonly #object: object;
  readonly #tell: (changes: Change[]) => void;
  /** During a write: the properties that it may change, as they were when it began. */
  #before: Map<PropertyKey, Reading> | undefined;

  constructor(object: object, tell: (changes: Change[]) => void) {
    this.#object = object;
    this.#tell = tell;
  }

  set(key: PropertyKey, value: unknown): boolean {
    const object = this.#object;
    const set = (): boolean => Reflect.set(object, key, value);
    if (!hasSetter(object, key)) return this.#write(touchedBy(object, key, value), set);
    // The getter is read first, so that what it caches doesn't pass for the setter's work.
    return this.#write([key], () => {
      this.#note(fieldsOf(object));
      try {
        return set();
      } finally {
        this.#note(fieldsOf(object), MISSING);
        this.#tellLast(key);
      }
    });
  }

  define(key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const object = this.#object;
    // As from `Object.freeze`, which must not run getters.
    const keepsValue = Object.hasOwn(object, key) && !['value', 'get', 'set'].some((part) => part in descriptor);
    const keys = keepsValue ? [] : touchedBy(object, key, descriptor.value);
    return this.#write(keys, () => Reflect.defineProperty(object, key, descriptor));
  }

  delete(key: PropertyKey): boolean {
    return this.#write([key], () => Reflect.deleteProperty(this.#object, key));
  }

  /** Tells of all that `action` changes once it is done, even if it throws. */
  asOneWrite<R>(action: () => R): R {
    if (this.#before) return action();
    const before = (this.#before = new Map<PropertyKey, Reading>());
    try {
      return action();
    } finally {
      if (Array.isArray(this.#object)) this.#tellLast('length');
      this.#before = undefined;
      const changes = changesSince(before, this.#object);
      if (changes.length) this.#tell(changes);
    }
  }

  #write(keys: PropertyKey[], apply: () => boolean): boolean {
    return this.asOneWrite(() => {
      this.#note(keys);
      return apply();
    });
  }

  #note(keys: PropertyKey[], reading?: Reading): void {
    const before = this.#before!;
    for (const key of keys) if (!before.has(key)) before.set(key, reading ?? read(this.#object, key));
  }

  #tellLast(key: PropertyKey): void {
    const before = this.#before!;
    const reading = before.get(key);
    if (before.delete(key)) before.set(key, reading!);
  }
}

/** The keys that storing `value` under `key` may change. */
function touchedBy(object: object, key: PropertyKey, value: unknown): PropertyKey[] {
  if (!Array.isArray(object)) return [key];
  if (key !== 'length') return [key, 'length'];
  const cut = typeof value === 'number' ? object.length - value : NaN;
  // Counting keeps `pop` cheap. Listing keeps it cheap to empty a long, sparse array.
  const items =
    cut <= (value as number)
      ? Array.from({ length: cut }, (_, index) => String((value as number) + index))
      : Object.keys(object);
  return [...items, key];
}

function changesSince(before: Map<PropertyKey, Reading>, object: object): Change[] {
  const changes: Change[] = [];
  for (const [key, { exists: existed, value: previous }] of before) {
    // Read back, since a setter may store something else than it was given.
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
    // A getter may throw until it is set. The user didn't ask for this read, so it must not fail their write.
    return { exists, value: undefined };
  }
}
