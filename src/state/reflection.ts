// By tag, so that those of another frame count. A URL, an element or a typed array isn't here: its properties show
// its state.
const HIDDEN_CONTENTS =
  /^\[object ((Weak)?(Map|Set)|WeakRef|FinalizationRegistry|Date|RegExp|Promise|(Shared)?ArrayBuffer|DataView|Boolean|Number|String|Symbol|BigInt|(Async)?Generator|.+ Iterator|(Intl|Temporal)\..+|URLSearchParams|Headers|FormData|Blob)\]$/;

const ARRAY_MUTATORS: unknown[] = [
  'copyWithin',
  'fill',
  'pop',
  'push',
  'reverse',
  'shift',
  'sort',
  'splice',
  'unshift',
];

/** True for a built-in whose methods work on internal slots, which a proxy neither has nor sees. */
export function hasHiddenContents(object: object): boolean {
  return chainOf(object).some((link) => HIDDEN_CONTENTS.test(Object.prototype.toString.call(link)));
}

export function isArrayMutator(key: PropertyKey, value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function' && ARRAY_MUTATORS.includes(key) && value === Reflect.get(Array.prototype, key);
}

export function hasSetter(object: object, key: PropertyKey): boolean {
  const owner = Object.hasOwn(object, key) ? object : chainOf(object).find((link) => Object.hasOwn(link, key));
  return !!owner && !!Reflect.getOwnPropertyDescriptor(owner, key)!.set;
}

/** The keys of the own properties that are no accessors, and so can be read without running anything. */
export function fieldsOf(object: object): PropertyKey[] {
  return Reflect.ownKeys(object).filter((key) => 'value' in Reflect.getOwnPropertyDescriptor(object, key)!);
}

/** `object` and its prototypes. */
function chainOf(object: object | null): object[] {
  return object ? [object, ...chainOf(Reflect.getPrototypeOf(object))] : [];
}
