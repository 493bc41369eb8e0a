import { catchError, defer, ignoreElements, map, merge, Observable, retry, switchMap, tap, timer, zip } from 'rxjs';
import { onAbort } from '../../lifetime/abort.js';
import { Slot } from '../../lifetime/slot.js';
import { backoff, MAX_DELAY } from '../../retry/backoff.js';
import { wakings } from '../../retry/wake.js';
import { resolve, type PerAttempt } from '../per-attempt.js';
import { Disconnection, giveUp, STABLE_AFTER, type RetryPolicy } from '../retry.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import { createEventReader, type ServerEvent } from './event-reader.js';
import { fitsInHeader, toRequestInit, unwrapRequest } from './event-request.js';
import { fetchBody } from './event-response.js';
import { failOnSilence, type Timeouts } from './timeouts.js';

export interface FetchSettings extends Timeouts {
  readonly request: PerAttempt<RequestInit>;
  readonly withCredentials: boolean;
  readonly policy: RetryPolicy;
  /** Whether a request other than a GET may be sent again. */
  readonly retriesAnyMethod: boolean;
  readonly maxMessageSize: number;
  readonly onError: ErrorHandler;
  /** Called when the last response has ended in the middle of an event. */
  readonly onUnfinished: () => void;
}

/** Reads server-sent events with `fetch`. After a drop it makes a new request, which resumes from the last id. */
export function fetchEvents(url: string, settings: FetchSettings): Observable<ServerEvent> {
  const { request, policy, maxMessageSize, onError } = settings;
  return new Observable((subscriber) => {
    const abortListener = new Slot();
    let retries = 0;
    /** The server's latest `retry:` field. */
    let serverDelay: number | undefined;
    let lastEventId = '';
    /** The last id that fits in a header. Resuming from an earlier id repeats events, but loses none. */
    let resumeId: string | undefined;

    /** Emits the options for the next request. */
    function prepare(): Observable<RequestInit> {
      return resolve(request).pipe(
        switchMap(unwrapRequest),
        map((given) => toRequestInit(url, given, resumeId)),
        catchError((cause: unknown) => {
          const error = new SocketError('connect', "Couldn't make the request", cause);
          // Only a function can return something better next time.
          if (typeof request !== 'function') throw error;
          onError(error);
          throw new Disconnection(error);
        }),
        tap((init) => {
          if (settings.withCredentials) init.credentials ??= 'include';
          failOnAbort(init.signal);
        }),
      );
    }

    function failOnAbort(signal: AbortSignal | null | undefined): void {
      const abort = (): void => subscriber.error(signal!.reason);
      if (signal?.aborted) abort();
      else abortListener.set(signal ? onAbort(signal, abort) : () => {});
    }

    /** Makes one request, and passes its events to `subscriber`. */
    function attempt(): Observable<unknown> {
      // Until the request is sent, a failure can be retried as that of a GET is.
      let method = 'GET';
      let firstChunkAt = Infinity;
      const reader = createEventReader(maxMessageSize, {
        onBlock({ id, type, data }) {
          lastEventId = id ?? lastEventId;
          if (id !== undefined && fitsInHeader(id)) resumeId = id;
          if (data === undefined) return;
          // A server may end a GET after every event. Other methods start over, so they must run out of attempts.
          if (method === 'GET') retries = 0;
          subscriber.next({ data, type, lastEventId });
        },
        onRetry: (ms) => (serverDelay = ms),
        onTooLarge: (error) => subscriber.closed || onError(error),
      });
      return prepare().pipe(
        switchMap((init) => {
          method = (init.method ?? 'GET').toUpperCase();
          return fetchBody(url, init);
        }),
        failOnSilence(url, settings),
        tap({
          next(chunk) {
            if (chunk === 'open') return;
            if (chunk === 'no-content') return subscriber.complete();
            firstChunkAt = Math.min(firstChunkAt, Date.now());
            reader.read(chunk);
          },
          complete() {
            if (method === 'GET') throw new Disconnection(undefined, { wasClean: true });
            if (reader.end()) settings.onUnfinished();
          },
        }),
        catchError((failure: unknown) => {
          if (Date.now() - firstChunkAt >= STABLE_AFTER) retries = 0;
          if (!(failure instanceof Disconnection) || method === 'GET' || settings.retriesAnyMethod) throw failure;
          throw new SocketError('gave-up', `A ${method} is sent only once, without options.retry`, failure.info.error);
        }),
      );
    }

    function waitOrGiveUp(failure: unknown): Observable<unknown> {
      if (!(failure instanceof Disconnection)) throw failure;
      const gaveUp = giveUp(retries, policy, failure.info, onError);
      if (gaveUp) throw new SocketError('gave-up', gaveUp.message, failure.info.error);
      const waiting = merge(timer(delayBefore(retries++, policy, serverDelay)), wakings());
      // Coming online ends the back-off early, but not the server's `Retry-After`.
      return failure.requestedDelay ? zip(waiting, timer(failure.requestedDelay)) : waiting;
    }

    subscriber.add(() => abortListener.dispose());
    defer(attempt)
      .pipe(retry({ delay: waitOrGiveUp }), ignoreElements())
      .subscribe(subscriber);
  });
}

/** If the server has sent `retry:`, that is the first delay, and the back-off grows from it. */
function delayBefore(retries: number, policy: RetryPolicy, serverDelay: number | undefined): number {
  if (serverDelay === undefined) return backoff(retries, policy);
  const minDelay = Math.min(serverDelay, MAX_DELAY);
  return retries ? backoff(retries, { minDelay, maxDelay: Math.max(policy.maxDelay, minDelay) }) : minDelay;
}
