import { Observable } from 'rxjs';
import { onAbort } from '../../lifetime/abort.js';
import { backoff, MAX_DELAY } from '../../retry/backoff.js';
import { stayConnected } from '../engine/session.js';
import type { AttemptOf } from '../engine/transport.js';
import { resolve, type PerAttempt } from '../per-attempt.js';
import { Disconnection, type RetryPolicy } from '../retry.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import { createEventReader, type ServerEvent } from './event-reader.js';
import { fitsInHeader, toRequestInit, unwrapRequest } from './event-request.js';
import { gaveUpAfter } from './event-response.js';
import { startAttempt, type AttemptSettings } from './fetch-attempt.js';

export interface FetchSettings extends AttemptSettings {
  readonly request: PerAttempt<RequestInit>;
  readonly withCredentials: boolean;
  readonly policy: RetryPolicy;
  /** Whether a request other than a GET may be sent again. */
  readonly retriesAnyMethod: boolean;
  readonly maxMessageSize: number;
  /** Called when a response opens as an event stream, and when it ends. */
  readonly setOpen: (isOpen: boolean) => void;
  /** Receives the error of an event that had to be dropped. */
  readonly onDropped: ErrorHandler;
  readonly onError: ErrorHandler;
  /** Called when the last response has ended in the middle of an event. */
  readonly onUnfinished: () => void;
}

/** Reads server-sent events with `fetch`. After a drop it makes a new request, which resumes from the last id. */
export function fetchEvents(url: string, settings: FetchSettings): Observable<ServerEvent> {
  const { request, policy, setOpen, onError } = settings;
  return new Observable((subscriber) => {
    let stopWatchingSignal: (() => void) | undefined;
    let lastFailure: SocketError | undefined;
    /** The server's latest `retry:` field. */
    let serverDelay: number | undefined;
    let lastEventId = '';
    /** The last id that fits in a header. Resuming from an earlier id repeats events, but loses none. */
    let resumeId: string | undefined;

    /** Passes the options for the next request to `send`. */
    function prepare(
      attempt: AttemptOf<true>,
      send: (init: RequestInit) => void,
      drop: (end: Disconnection) => void,
    ): void {
      const fail = (cause: unknown): void => {
        const error = new SocketError('connect', "Couldn't make the request", cause);
        // Only a function can return something better next time.
        if (typeof request !== 'function') return subscriber.error(error);
        onError(error);
        drop(new Disconnection(error));
      };
      const convert = (given: unknown): RequestInit => toRequestInit(url, given, resumeId);
      resolve(attempt, request, unwrapRequest, (plain) => resolve(attempt, () => plain, convert, send, fail), fail);
    }

    /** The signal stays watched while the stream waits for its next attempt. */
    function failOnAbort(signal: AbortSignal | null | undefined): void {
      const abort = (): void => subscriber.error(signal!.reason);
      stopWatchingSignal?.();
      if (signal?.aborted) abort();
      else stopWatchingSignal = signal ? onAbort(signal, abort) : undefined;
    }

    /** Makes one request, and passes its events to `subscriber`. */
    function connect(attempt: AttemptOf<true>): void {
      // Until the request is sent, a failure can be retried as that of a GET is.
      let method = 'GET';
      let hasBody = false;

      function drop(end: Disconnection): void {
        const { error, status } = end.info;
        lastFailure = error;
        if (method === 'GET' || settings.retriesAnyMethod || settings.retryStatuses.includes(status!))
          attempt.fail(end);
        else subscriber.error(gaveUpAfter(`A ${method} is sent only once, without options.retry`, error));
      }

      const reader = createEventReader(settings.maxMessageSize, {
        onBlock({ id, type, data }) {
          lastEventId = id ?? lastEventId;
          if (id !== undefined && fitsInHeader(id)) resumeId = id;
          if (data === undefined) return;
          // A server may end a GET after every event. Other methods start over, so they must run out of attempts.
          if (method === 'GET') attempt.resetBackoff();
          subscriber.next({ data, type, lastEventId });
        },
        onRetry: (ms) => (serverDelay = ms),
        onTooLarge: (error) => subscriber.closed || settings.onDropped(error),
      });
      const send = startAttempt(attempt, url, settings, {
        onOpen() {
          attempt.add(() => setOpen(false));
          setOpen(true);
        },
        onChunk(chunk) {
          // Headers alone don't show that the server is well, so the time that resets the back-off starts here.
          if (!hasBody) attempt.open(true);
          hasBody = true;
          reader.read(chunk);
        },
        onBodyEnd() {
          if (method === 'GET') return drop(new Disconnection(undefined, { wasClean: true }));
          if (reader.end()) settings.onUnfinished();
          subscriber.complete();
        },
        onNoContent: () => subscriber.complete(),
        onDrop: drop,
        onRefusal: (error) => subscriber.error(error),
      });
      const start = (init: RequestInit): void => {
        method = (init.method ?? 'GET').toUpperCase();
        if (settings.withCredentials) init.credentials ??= 'include';
        failOnAbort(init.signal);
        if (!attempt.closed) send(init);
      };
      prepare(attempt, start, drop);
    }

    subscriber.add(() => stopWatchingSignal?.());
    stayConnected(
      subscriber,
      connect,
      // Each attempt has a time limit of its own, which ends at the headers and not at the first chunk.
      { connectTimeout: Infinity, retry: policy, delay: (retries) => delayBefore(retries, policy, serverDelay) },
      {
        onConnection() {},
        // The reason for a drop goes only to `retry.when`.
        onError: (error) => error !== lastFailure && onError(error),
        onGaveUp: ({ message }) => subscriber.error(gaveUpAfter(message, lastFailure)),
      },
    );
  });
}

/** If the server has sent `retry:`, that is the first delay, and the back-off grows from it. */
function delayBefore(retries: number, policy: RetryPolicy, serverDelay: number | undefined): number {
  if (serverDelay === undefined) return backoff(retries, policy);
  const minDelay = Math.min(serverDelay, MAX_DELAY);
  return retries ? backoff(retries, { minDelay, maxDelay: Math.max(policy.maxDelay, minDelay) }) : minDelay;
}
