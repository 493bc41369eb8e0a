/** Returns a structured clone of `value`, or throws a `TypeError` that calls it `name`. */
export function clone<T>(value: T, name: string): T {
  try {
    return structuredClone(value);
  } catch (cause) {
    throw notCloneable(name, cause);
  }
}

export function notCloneable(name: string, cause: unknown): TypeError {
  return new TypeError(`${name} must be fit for structured clone. ${String(cause)}`, { cause });
}
