import { isObject } from '../errors/arguments.js';

export function isToken(text: unknown): boolean {
  return typeof text === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(text);
}

/** A value has one character for each byte, and no control character. A line break would start another header. */
function isHeaderValue(text: unknown): boolean {
  return typeof text === 'string' && !/[^\t -~\x80-\xff]/.test(text);
}

/** Checks an object, a `Headers` or a list of pairs. The runtime would check them too, but its errors quote the values. */
export function toHeaders(given: unknown, name: string): Record<string, string> {
  if (isObject(given)) {
    const pairs = Symbol.iterator in given ? [...(given as Iterable<[string, string]>)] : Object.entries(given);
    if (pairs.every((pair) => isObject(pair) && isToken(pair[0]) && isHeaderValue(pair[1])))
      return Object.fromEntries(pairs);
  }
  throw new TypeError(`${name} must be an object of valid HTTP header names and values`);
}
