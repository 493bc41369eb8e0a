/** Returns a structured clone of `value`. Jest's jsdom can't make one, so there it returns `value` itself. */
export function copyOf<T>(value: T): T {
  return typeof structuredClone === 'function' ? structuredClone(value) : value;
}

/** Returns a structured clone of `value`, or throws a `TypeError` that calls it `name`. */
export function clone<T>(value: T, name: string): T {
  try {
    return copyOf(value);
  } catch (cause) {
    throw notCloneable(name, cause);
  }
}

export function notCloneable(name: string, cause: unknown): TypeError {
  return new TypeError(`${name} must be fit for structured clone. ${String(cause)}`, { cause });
}
