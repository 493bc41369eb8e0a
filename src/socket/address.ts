import { refuse } from '../errors/arguments.js';

// No message here quotes the URL, since that is where tokens live.
export function parseUrl(url: unknown, base = (globalThis as { location?: Location }).location?.href): URL {
  if (typeof url !== 'string' && !(url instanceof URL)) refuse('url', 'a string or a URL', url);
  try {
    if (url) return new URL(url, base);
  } catch {
    // Its error would carry the input.
  }
  throw new TypeError('url must be a valid URL');
}

/** The absolute `ws:` or `wss:` form of `url`, which older browsers insist on. */
export function toSocketUrl(url: unknown, base?: string): URL {
  const parsed = parseUrl(url, base);
  parsed.protocol = parsed.protocol.replace(/^http/, 'ws');
  if (!['ws:', 'wss:', 'ws+unix:'].includes(parsed.protocol))
    throw new TypeError('url must be a ws, wss, http or https URL');
  if (parsed.href.includes('#')) throw new TypeError('url must be without a fragment');
  return parsed;
}

/** A path passes even where there is no page to resolve it against, since a server may render the same module. */
export function checkUrl(url: unknown, parse: typeof parseUrl): void {
  parse(url, typeof url === 'string' && url.startsWith('/') ? 'http://host' : undefined);
}

export function withoutSecrets(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}
