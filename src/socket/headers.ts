import { isObject } from '../errors/arguments.js';

export function isToken(text: unknown): boolean {
  return typeof text === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(text);
}

/** One character for each byte, and no control character, such as the line break that would begin another header. */
export function isHeaderValue(text: unknown): boolean {
  return typeof text === 'string' && !/[^\t -~\x80-\xff]/.test(text);
}

/** Takes an object, a `Headers` or a list of pairs. Checked here, because the runtime's own errors quote the values. */
export function toHeaders(given: unknown, name: string): Record<string, string> {
  if (isObject(given)) {
    const pairs = Symbol.iterator in given ? [...(given as Iterable<[string, string]>)] : Object.entries(given);
    if (pairs.every((pair) => isObject(pair) && isToken(pair[0]) && isHeaderValue(pair[1])))
      return Object.fromEntries(pairs);
  }
  throw new TypeError(`${name} must be an object of valid HTTP header names and values`);
}
