// Built-ins are recognised by their tag, which also works for those from another frame. A URL, an element or a typed
// array isn't listed, because its properties show its state.
const HIDDEN_CONTENTS =
  /^\[object ((Weak)?(Map|Set)|WeakRef|FinalizationRegistry|Date|RegExp|Promise|(Shared)?ArrayBuffer|DataView|Boolean|Number|String|Symbol|BigInt|(Async)?Generator|.+ Iterator|(Intl|Temporal)\..+|URLSearchParams|Headers|FormData|Blob)\]$/;

const ARRAY_MUTATORS: unknown[] = /* @__PURE__ */ 'copyWithin fill pop push reverse shift sort splice unshift'.split(
  ' ',
);

/** Returns whether `object` is a built-in that keeps its state in internal slots, where a proxy can't see it. */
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

/** Returns the keys of the own data properties, which can be read without calling a getter. */
export function fieldsOf(object: object): PropertyKey[] {
  return Reflect.ownKeys(object).filter((key) => 'value' in Reflect.getOwnPropertyDescriptor(object, key)!);
}

/** Returns `object` and its prototypes. */
function chainOf(object: object | null): object[] {
  return object ? [object, ...chainOf(Reflect.getPrototypeOf(object))] : [];
}
