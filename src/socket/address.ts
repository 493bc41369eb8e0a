import { refuse } from '../errors/arguments.js';

// No error here quotes the URL, because it may contain a token.
// Only the `href` of a `URL` is read, because React Native's `URL` lacks most other properties.

/** Returns the base for relative URLs. Like the browser's own, it follows `<base>`, and works in a `srcdoc` frame. */
export function pageUrl(): string | undefined {
  return globalThis.document?.baseURI ?? globalThis.location?.href;
}

export function parseUrl(url: unknown, base = pageUrl()): string {
  if (typeof url !== 'string' && !(url instanceof URL)) refuse('url', 'a string or a URL', url);
  try {
    if (url) return new URL(String(url), base).href;
  } catch {
    // The constructor's own error would quote the URL.
  }
  throw new TypeError('url must be a valid URL');
}

/** Returns the absolute `ws:` or `wss:` form of `url`, which older browsers require. */
export function toSocketUrl(url: unknown, base?: string): string {
  const address = parseUrl(url, base).replace(/^http/, 'ws');
  if (!/^ws(s|\+unix)?:/.test(address)) throw new TypeError('url must be a ws, wss, http or https URL');
  if (address.includes('#')) throw new TypeError('url must be without a fragment');
  return address;
}

/** A path is accepted even where there is no page, because server-side rendering may run the same module. */
export function checkUrl(url: unknown, parse: typeof parseUrl): void {
  parse(url, typeof url === 'string' && url.startsWith('/') ? 'http://host' : undefined);
}
