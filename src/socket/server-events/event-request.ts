import { isObject } from '../../errors/arguments.js';
import { isHeaderValue, toHeaders } from '../headers.js';
import { describe, redact } from '../socket-error.js';

/** The `Last-Event-ID` for `id`, whose bytes are UTF-8, or `undefined` if no header could hold it. */
export function toIdHeader(id: string): string | undefined {
  const value = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte)).join('');
  return isHeaderValue(value) ? value : undefined;
}

/**
 * What to give `fetch`. Throws a `TypeError`, which quotes no header, if `fetch` would refuse it: from `fetch` itself,
 * that would look like a network error, and be tried again for ever.
 */
export function toRequestInit(url: string, given: unknown, idHeader?: string): RequestInit {
  if (!isObject(given)) throw new TypeError('options.request must be a RequestInit, or a function that gives one');
  const { headers: own = {}, ...rest } = given as RequestInit;
  toHeaders(own, 'options.request.headers');
  // Not from its result, which has one value for each name.
  const headers = new Headers(own);
  if (!headers.has('accept')) headers.set('accept', 'text/event-stream');
  if (idHeader) headers.set('last-event-id', idHeader);
  // An empty id is the server's way to forget the last.
  else if (idHeader === '') headers.delete('last-event-id');
  const init = { cache: 'no-store', ...rest, headers } as const;
  try {
    new Request(url, { ...init, signal: null });
  } catch (refusal) {
    // eslint-disable-next-line preserve-caught-error -- it may quote the URL
    throw new TypeError(redact(`options.request must be one that fetch takes: ${describe(refusal)}`));
  }
  return init;
}
