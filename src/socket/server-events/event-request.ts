import { of, type ObservableInput } from 'rxjs';
import { hasMethods, isObject } from '../../errors/arguments.js';
import { isHeaderValue, toHeaders } from '../headers.js';
import { describe, redact } from '../socket-error.js';

/** Returns the `Last-Event-ID` header for `id`, encoded as UTF-8, or `undefined` if no header could hold it. */
export function toIdHeader(id: string): string | undefined {
  const value = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte)).join('');
  return isHeaderValue(value) ? value : undefined;
}

/**
 * Turns a `Request` into a plain `RequestInit`, and passes anything else through. TypeScript accepts one for the other,
 * but the fields of a `Request` are getters, and its body can be sent only once.
 */
export function unwrapRequest(given: RequestInit): ObservableInput<RequestInit> {
  if (!hasMethods(given, 'clone', 'arrayBuffer')) return of(given);
  const request = given as Request;
  const { method, headers, signal, mode, credentials, redirect, referrer, referrerPolicy } = request;
  const init: RequestInit = { method, headers, signal, mode, redirect, referrer, referrerPolicy };
  // The default is left out, so that `withCredentials` applies.
  if (credentials !== 'same-origin') init.credentials = credentials;
  if (method === 'GET' || method === 'HEAD') return of(init);
  const body = request.clone().arrayBuffer();
  return body.then((body) => ({ ...init, body }));
}

/**
 * Returns the options for `fetch`. If `fetch` would refuse them, this throws a `TypeError` that quotes no header.
 * The same error from `fetch` itself would look like a network failure, and would be retried for ever.
 */
export function toRequestInit(url: string, given: unknown, idHeader?: string): RequestInit {
  // `fetch` would ignore an iterable, such as a `Headers` or a `FormData` that was passed without `{ headers }` or `{ body }`.
  if (!isObject(given) || Symbol.iterator in given)
    throw new TypeError('options.request must be a RequestInit, or a function that gives one');
  const { headers: own = {}, ...rest } = given as RequestInit;
  // This is only a check. Its result would lose a header that is listed twice.
  toHeaders(own, 'options.request.headers');
  const headers = new Headers(own);
  if (!headers.has('accept')) headers.set('accept', 'text/event-stream');
  if (idHeader) headers.set('last-event-id', idHeader);
  // A server sends an empty id to make the client forget the last one.
  else if (idHeader === '') headers.delete('last-event-id');
  const init = { cache: 'no-store', ...rest, headers } as const;
  try {
    new Request(url, { ...init, signal: null });
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- it may quote the URL
    throw new TypeError(redact(`options.request must be one that fetch takes: ${describe(error)}`));
  }
  return init;
}
