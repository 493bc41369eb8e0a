/** Whether `value` is an array or an object literal. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);
}

/** Compares arrays and object literals by their contents, down to `depth` levels, and all else by identity. */
export function isDeepEqual(a: unknown, b: unknown, depth = 5): boolean {
  if (Object.is(a, b)) return true;
  if (!depth || !isPlain(a) || !isPlain(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => key in b && isDeepEqual(a[key], b[key], depth - 1))
  );
}
