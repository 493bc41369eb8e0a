import { refuse } from '../errors/arguments.js';

// No message here quotes the URL, since that is where tokens live.
// Of a `URL`, only `href` is read: React Native's has little else.

/** What the browser's own constructors resolve against: it heeds `<base>`, and a `srcdoc` frame inherits it. */
export function pageUrl(): string | undefined {
  return globalThis.document?.baseURI ?? globalThis.location?.href;
}

export function parseUrl(url: unknown, base = pageUrl()): string {
  if (typeof url !== 'string' && !(url instanceof URL)) refuse('url', 'a string or a URL', url);
  try {
    if (url) return new URL(String(url), base).href;
  } catch {
    // Its error would carry the input.
  }
  throw new TypeError('url must be a valid URL');
}

/** The absolute `ws:` or `wss:` form of `url`, which older browsers insist on. */
export function toSocketUrl(url: unknown, base?: string): string {
  const address = parseUrl(url, base).replace(/^http/, 'ws');
  if (!/^ws(s|\+unix)?:/.test(address)) throw new TypeError('url must be a ws, wss, http or https URL');
  if (address.includes('#')) throw new TypeError('url must be without a fragment');
  return address;
}

/** A path passes even where there is no page to resolve it against, since a server may render the same module. */
export function checkUrl(url: unknown, parse: typeof parseUrl): void {
  parse(url, typeof url === 'string' && url.startsWith('/') ? 'http://host' : undefined);
}
