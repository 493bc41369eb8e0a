import { hasMethods, isObject } from '../../errors/arguments.js';
import { toHeaders } from '../headers.js';
import { describe, redact } from '../socket-error.js';

/** Whether `id` can be sent as `Last-Event-ID`. A header can't hold a control character. */
export function fitsInHeader(id: string): boolean {
  return !/[^\t -~\x80-\uffff]/.test(id);
}

/** A header's value has one character for each byte, and the standard wants an id in UTF-8. */
function toUtf8Header(id: string): string {
  return Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte)).join('');
}

/**
 * Turns a `Request` into a plain `RequestInit` or a promise of one, and passes anything else through.
 * TypeScript accepts one for the other, but the fields of a `Request` are getters, and its body can be sent only once.
 */
export function unwrapRequest(given: unknown): unknown {
  if (!hasMethods(given, 'clone', 'arrayBuffer')) return given;
  const request = given as Request;
  const { method, headers, signal, mode, credentials, redirect, referrer, referrerPolicy } = request;
  const init: RequestInit = { method, headers, signal, mode, redirect, referrer, referrerPolicy };
  // The default is left out, so that `withCredentials` applies.
  if (credentials !== 'same-origin') init.credentials = credentials;
  if (method === 'GET' || method === 'HEAD') return init;
  const body = request.clone().arrayBuffer();
  return body.then((body) => ({ ...init, body }));
}

/**
 * Returns the options for `fetch`. If `fetch` would refuse them, this throws a `TypeError` that quotes no header.
 * The same error from `fetch` itself would look like a network failure, and would be retried for ever.
 */
export function toRequestInit(url: string, given: unknown, resumeId?: string): RequestInit {
  // `fetch` would ignore an iterable, such as a `Headers` or a `FormData` that was passed without `{ headers }` or `{ body }`.
  if (!isObject(given) || Symbol.iterator in given)
    throw new TypeError('options.request must be a RequestInit, or a function that gives one');
  const { headers: own = {}, ...rest } = given as RequestInit;
  // This is only a check. Its result would lose a header that is listed twice.
  toHeaders(own, 'options.request.headers');
  const headers = new Headers(own);
  if (!headers.has('accept')) headers.set('accept', 'text/event-stream');
  if (resumeId) headers.set('last-event-id', toUtf8Header(resumeId));
  // A server sends an empty id to make the client forget the last one.
  else if (resumeId === '') headers.delete('last-event-id');
  const init = { cache: 'no-store', ...rest, headers } as const;
  try {
    new Request(url, { ...init, signal: null });
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- it may quote the URL
    throw new TypeError(redact(`options.request must be one that fetch takes: ${describe(error)}`));
  }
  return init;
}
