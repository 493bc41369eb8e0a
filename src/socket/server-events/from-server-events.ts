import { defer, filter, share } from 'rxjs';
import { checkBoolean, checkFunction, checkLimit, checkOptions, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { checkUrl, pageUrl, parseUrl } from '../address.js';
import { mapOrFault } from '../map-or-fault.js';
import type { PerAttempt } from '../resolve.js';
import { checkRetry, toRetryPolicy } from '../../retry/backoff.js';
import { type RetryOptions } from '../retry.js';
import { checkSchema, validate, type Schema } from '../schema.js';
import { isLargerThan, MAX_MESSAGE_SIZE, tooLarge } from '../size.js';
import { SocketError, type Fault } from '../socket-error.js';
import type { ServerEvent } from './event-reader.js';
import { toRequestInit } from './event-request.js';
import { listenTo } from './event-source.js';
import { fetchEvents } from './fetch-events.js';

export interface ServerEventsOptions<T> {
  /** The names to listen to. Default: `['message']`, which is what an event without a name is called. */
  events?: readonly string[] | undefined;
  /** Turns an event's text into a value, and may throw to reject it. Default: the text as it is. */
  decode?: ((data: string, event: { type: string; lastEventId: string }) => T) | undefined;
  withCredentials?: boolean | undefined;
  /** The constructor. Default: the global one. Where there is none, as in Node 20, `fetch` is used. */
  EventSource?: (new (url: string, init: { withCredentials: boolean }) => object) | undefined;
  /** Method, headers and body, for `fetch`. A function is asked on every attempt, and may be async. */
  request?: PerAttempt<RequestInit> | undefined;
  /** As for a socket, over `fetch`. It also allows a request other than a GET to be sent again. */
  retry?: RetryOptions | undefined;
  /** Checks what `decode` gives. An event that fails is dropped, with an `invalid` error. */
  schema?: Schema<T> | undefined;
  /** The most data in one event, in bytes. Default: 16 MiB over `fetch`, and no limit over `EventSource`. */
  maxMessageSize?: number | undefined;
  /** Takes the errors that don't end the stream. Without it, they go where RxJS's unhandled errors go. */
  onError?: ((error: SocketError) => void) | undefined;
}

/**
 * Server-sent events, over one connection that is open while there are subscribers, and that resumes after a drop.
 * When the server refuses, the stream fails with a `SocketError`.
 */
export function fromServerEvents<T>(
  url: string | URL,
  options: { schema: Schema<T> } & Omit<ServerEventsOptions<unknown>, 'schema'>,
): EventStream<T>;
export function fromServerEvents<T = string>(url: string | URL, options?: ServerEventsOptions<T>): EventStream<T>;
export function fromServerEvents(url: string | URL, options: ServerEventsOptions<unknown> = {}): EventStream<unknown> {
  checkUrl(url, parseUrl);
  checkOptions(options, {
    events(value, name) {
      if (!Array.isArray(value) || !value.every((item) => typeof item === 'string'))
        refuse(name, 'an array of strings', value);
    },
    decode: checkFunction,
    withCredentials: checkBoolean,
    EventSource: checkFunction,
    request: (request) => typeof request === 'function' || toRequestInit('http://host', request),
    retry: checkRetry,
    schema: checkSchema,
    maxMessageSize: checkLimit,
    onError: checkFunction,
  });
  const { decode = String, withCredentials = false, request, retry, schema, onError } = options;
  const names = new Set(options.events ?? ['message']);
  const policy = toRetryPolicy(retry);
  const fault: Fault = (error) => reportTo(onError, error);

  function read({ data, type, lastEventId }: ServerEvent, maxSize: number): unknown {
    if (isLargerThan(data, maxSize)) throw tooLarge('an event', maxSize);
    let decoded;
    try {
      decoded = decode(data, { type, lastEventId });
    } catch (cause) {
      throw new SocketError('decode', "Couldn't decode a server-sent event", cause);
    }
    return validate(schema, decoded);
  }

  const connection = defer(() => {
    if (!pageUrl() && String(url).startsWith('/'))
      throw new TypeError('url must be absolute where there is no page, for fetch as for options.EventSource');
    const address = parseUrl(url);
    // `EventSource` can do neither.
    const Source = request || retry ? undefined : (options.EventSource ?? globalThis.EventSource);
    const { maxMessageSize = Source ? Infinity : MAX_MESSAGE_SIZE } = options;
    const events = Source
      ? listenTo(address, () => new Source(address, { withCredentials }), names)
      : fetchEvents(address, {
          request: request ?? {},
          withCredentials,
          policy,
          repeatsAny: !!retry,
          maxMessageSize,
          fault,
          // The format allows this end, so it is no cause to report.
          onUnfinished: () => onError && fault(new SocketError('decode', 'The body ended within an event')),
        }).pipe(filter(({ type }) => names.has(type)));
    return events.pipe(mapOrFault((event) => read(event, maxMessageSize), fault));
  }).pipe(share());
  return toStream(connection, { owner: connection, name: 'server events' });
}
