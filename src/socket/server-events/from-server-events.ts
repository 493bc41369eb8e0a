import { Observable } from 'rxjs';
import { checkBoolean, checkFunction, checkLimit, checkOptions, checkTimeout, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { checkRetry, toRetryPolicy } from '../../retry/backoff.js';
import { captureZone, subscribeOutsideZone } from '../../zone/zone.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { checkUrl, pageUrl, parseUrl } from '../address.js';
import { JoinedState } from '../joined-state.js';
import { reportDropped } from '../report-dropped.js';
import type { PerAttempt } from '../per-attempt.js';
import type { RetryOptions } from '../retry.js';
import { checkSchema, validate, type Schema } from '../schema.js';
import { share } from '../share.js';
import { isLargerThan, MAX_MESSAGE_SIZE, tooLarge } from '../size.js';
import { SocketError, tryOrReport, type ErrorHandler } from '../socket-error.js';
import type { ServerEvent } from './event-reader.js';
import { toRequestInit } from './event-request.js';
import { listenTo } from './event-source.js';
import { fetchEvents } from './fetch-events.js';

/** `EventSource` can't honour `request`, `retry`, `retryStatuses` or the timeouts, so with any of them `fetch` is used. */
export interface ServerEventsOptions<T> {
  /** The names of the events to emit. Default: `['message']`, which is the name of an event that has none. */
  events?: readonly string[] | undefined;
  /** Turns an event's text into a value. If it throws, the event is dropped. Default: the text as it is. */
  decode?: ((data: string, event: { type: string; lastEventId: string }) => T) | undefined;
  /** Whether to send cookies to another origin. Default: `false`. */
  withCredentials?: boolean | undefined;
  /** The constructor to use. Default: the global one. If there is none, as in Node 20, `fetch` is used. */
  EventSource?: (new (url: string, init: { withCredentials: boolean }) => object) | undefined;
  /** The method, headers and body. A function is called before every attempt, and may be async. */
  request?: PerAttempt<RequestInit> | undefined;
  /** When to reconnect. Setting it also allows a request other than a GET to be sent again. */
  retry?: RetryOptions | undefined;
  /**
   * Further statuses that count as a dropped connection, beside 429 and 5xx. With `[401]`, a `request` function gets to
   * fetch a new token, and the stream resumes.
   */
  retryStatuses?: readonly number[] | undefined;
  /** How long an attempt may wait for the response's headers, in ms, before it counts as dropped. Default: no limit. */
  connectTimeout?: number | undefined;
  /** How long the body may send nothing, not even a comment, in ms, before it counts as dropped. Default: no limit. */
  idleTimeout?: number | undefined;
  /** Checks what `decode` returns. An event that fails is dropped, with an `invalid` error. */
  schema?: Schema<T> | undefined;
  /** The most data in one event, in bytes. Default: 16 MiB with `fetch`, and no limit with `EventSource`. */
  maxMessageSize?: number | undefined;
  /** Receives the errors that don't end the stream. Default: they are reported as unhandled, or logged in Node. */
  onError?: ((error: SocketError) => void) | undefined;
}

/**
 * Emits server-sent events. All subscribers share one connection, which is open while there are any, and which resumes
 * after a drop. If the server refuses the request, the stream fails with a `SocketError`.
 */
export function fromServerEvents<T>(
  url: string | URL,
  options: { schema: Schema<T> } & Omit<ServerEventsOptions<unknown>, 'schema'>,
): EventStream<T>;
export function fromServerEvents<T = string>(url: string | URL, options?: ServerEventsOptions<T>): EventStream<T>;
export function fromServerEvents(url: string | URL, options: ServerEventsOptions<unknown> = {}): EventStream<unknown> {
  checkUrl(url, parseUrl);
  checkServerEventsOptions(options);
  const { decode = String, withCredentials = false, request, retry, schema, connectTimeout, idleTimeout } = options;
  const names = new Set(options.events ?? ['message']);
  const policy = toRetryPolicy(retry);
  const retryStatuses = [...(options.retryStatuses ?? [])];
  const needsFetch = [request, retry, options.retryStatuses, connectTimeout, idleTimeout].some(
    (option) => option !== undefined,
  );
  const inZone = captureZone();
  const onError: ErrorHandler = (error) => inZone(() => reportTo(options.onError ?? reportDropped, error));
  let isOpen = false;
  const joined = new JoinedState(() => isOpen);

  function setOpen(value: boolean): void {
    isOpen = value;
    inZone(() => joined.update());
  }

  function onDropped(error: SocketError): void {
    inZone(() => joined.interrupt());
    onError(error);
  }

  function withFetch(address: string): Observable<ServerEvent> {
    return fetchEvents(address, {
      request: typeof request === 'function' ? () => inZone(request) : (request ?? {}),
      withCredentials,
      policy,
      retriesAnyMethod: !!retry,
      retryStatuses,
      connectTimeout: connectTimeout ?? Infinity,
      idleTimeout: idleTimeout ?? Infinity,
      maxMessageSize: options.maxMessageSize ?? MAX_MESSAGE_SIZE,
      setOpen,
      onDropped,
      onError,
      // The format allows a body to end like this, so only the app's own handler gets the error.
      onUnfinished: () => options.onError && onError(new SocketError('decode', 'The body ended within an event')),
    });
  }

  function toValue({ data, type, lastEventId }: ServerEvent): unknown {
    let decoded;
    try {
      decoded = decode(data, { type, lastEventId });
    } catch (cause) {
      throw new SocketError('decode', "Couldn't decode a server-sent event", cause);
    }
    return validate(schema, decoded);
  }

  const values = new Observable((subscriber) => {
    if (!pageUrl() && String(url).startsWith('/'))
      throw new TypeError('url must be absolute where there is no page, for fetch as for options.EventSource');
    const Source = needsFetch ? undefined : (options.EventSource ?? globalThis.EventSource);
    const address = parseUrl(url);
    // The reader for `fetch` checks the size itself, before it has kept the whole event.
    const maxSize = Source && options.maxMessageSize;
    const deliver = (event: ServerEvent): void => {
      if (maxSize && isLargerThan(event.data, maxSize)) throw tooLarge('an event', maxSize);
      subscriber.next(toValue(event));
    };
    const sink = new Sink<ServerEvent>({
      next: (event) => names.has(event.type) && tryOrReport(onDropped, deliver, event),
      error(error) {
        setOpen(false);
        subscriber.error(error);
      },
      complete() {
        setOpen(false);
        subscriber.complete();
      },
    });
    subscriber.add(sink);
    if (Source) listenTo(address, () => new Source(address, { withCredentials }), names, setOpen).subscribe(sink);
    else withFetch(address).subscribe(sink);
  }).pipe(share, subscribeOutsideZone);
  return toStream(values, { owner: values, name: 'server events', joined: joined.property });
}

function checkServerEventsOptions(options: unknown): void {
  // `checkOptions` would quote a string, which here is likely to be a token.
  if (typeof options === 'string') throw new TypeError('options must be an object, not a string');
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
    retryStatuses(value, name) {
      if (!Array.isArray(value) || !value.every((item) => Number.isInteger(item) && item >= 300 && item <= 599))
        refuse(name, 'an array of statuses from 300 to 599', value);
    },
    connectTimeout: checkTimeout,
    idleTimeout: checkTimeout,
    schema: checkSchema,
    maxMessageSize: checkLimit,
    onError: checkFunction,
  });
}
