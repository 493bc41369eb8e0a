/** Returns `value` as the other end of a connection gets it: through JSON, but with binary data left as it is. */
export function transmit<T>(value: T): T {
  const binaries: unknown[] = [];
  const text = JSON.stringify({ value }, function (this: Record<string, unknown>, key, converted: unknown) {
    // The original is checked, because a `Buffer` has a `toJSON`.
    return isBinary(this[key]) ? { [BINARY]: binaries.push(this[key]) - 1 } : converted;
  });
  const restore = (_: string, parsed: { [BINARY]?: number } | null): unknown =>
    parsed?.[BINARY] === undefined ? parsed : binaries[parsed[BINARY]];
  return (JSON.parse(text, restore) as { value: T }).value;
}

/** The key of the object that stands in for binary data while the rest is text. */
const BINARY = 'belfry:binary';

function isBinary(value: unknown): boolean {
  return ArrayBuffer.isView(value) || /^.object (ArrayBuffer|Blob|File)/.test(Object.prototype.toString.call(value));
}
