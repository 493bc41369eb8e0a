import { isObject, refuse } from '../../errors/arguments.js';

/**
 * Returns a text that is the same for equal values, whatever the order of their objects' keys.
 * `value` must be a structured clone, so that all its objects are plain or built in.
 */
export function keyOf(value: unknown, parents: unknown[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (!isObject(value)) return typeof value === 'bigint' ? `${value}n` : String(value);
  if (parents.includes(value)) refuse("A stream's argument", 'free of cycles', value);
  const keysOf = (items: Iterable<unknown>): string[] => Array.from(items, (item) => keyOf(item, [...parents, value]));
  if (Array.isArray(value)) return `[${keysOf(value).join()}]`;

  // `instanceof` would fail under Jest, where a clone has the classes of another realm.
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Object') return `{${keysOf(Object.entries(value)).sort().join()}}`;
  if (kind === 'Map' || kind === 'Set')
    return `${kind}(${keysOf(value as Set<unknown>)
      .sort()
      .join()})`;
  if (kind === 'Date') return `${kind}(${Number(value)})`;
  if (kind === 'RegExp') return `${kind}(${keyOf((value as RegExp).toString())})`;
  if (kind === 'ArrayBuffer') return `${kind}(${new Uint8Array(value as ArrayBuffer).join()})`;
  if (Symbol.iterator in value) return `${kind}(${keysOf(value as Iterable<unknown>).join()})`;
  return refuse("A stream's argument", 'data that can be compared', value);
}
