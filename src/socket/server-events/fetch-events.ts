import { catchError, ignoreElements, map, Observable, retry, switchMap, tap, timer, zip } from 'rxjs';
import { onAbort } from '../../lifetime/abort.js';
import { Slot } from '../../lifetime/slot.js';
import { resolve, type PerAttempt } from '../resolve.js';
import { backoff } from '../../retry/backoff.js';
import { giveUp, pause, STABLE_AFTER, type RetryPolicy } from '../retry.js';
import { tooLarge } from '../size.js';
import { SocketError, type Fault } from '../socket-error.js';
import { createEventReader, type ServerEvent } from './event-reader.js';
import { toIdHeader, toRequestInit } from './event-request.js';
import { fetchBody, Setback } from './event-response.js';

export interface FetchSettings {
  readonly request: PerAttempt<RequestInit>;
  readonly withCredentials: boolean;
  readonly policy: RetryPolicy;
  /** Whether the caller has allowed a request other than a GET to be sent twice. */
  readonly repeatsAny: boolean;
  readonly maxMessageSize: number;
  readonly fault: Fault;
  /** A body that is not asked for again has ended within an event. */
  readonly onUnfinished: () => void;
}

// A timer set beyond this fires at once.
const LONGEST_WAIT = 2_147_483_647;

/** Server-sent events over `fetch`, across as many requests as it takes. */
export function fetchEvents(url: string, settings: FetchSettings): Observable<ServerEvent> {
  const { request, policy, maxMessageSize, fault } = settings;
  return new Observable((subscriber) => {
    const aborting = new Slot();
    let retries = 0;
    let serversDelay: number | undefined;
    let lastEventId = '';
    /** For the last id that a header can hold. Resuming too early repeats events, where too late would lose them. */
    let idHeader: string | undefined;

    function prepare(given: RequestInit): RequestInit {
      const init = toRequestInit(url, given, idHeader);
      if (settings.withCredentials) init.credentials ??= 'include';
      return init;
    }

    function failToPrepare(cause: unknown): never {
      const error = new SocketError('connect', "Couldn't make the request", cause);
      // Only a function may do better next time.
      if (typeof request !== 'function') throw error;
      fault(error);
      throw new Setback(error);
    }

    function endWith(signal: AbortSignal | null | undefined): void {
      const abort = (): void => subscriber.error(signal!.reason);
      if (signal?.aborted) abort();
      else aborting.set(signal ? onAbort(signal, abort) : () => {});
    }

    function attempt(init: RequestInit): Observable<unknown> {
      const isGet = (init.method ?? 'GET').toUpperCase() === 'GET';
      const reader = createEventReader(maxMessageSize, {
        block({ id, type, data }) {
          if (id !== undefined) idHeader = toIdHeader((lastEventId = id)) ?? idHeader;
          if (data === undefined) return;
          // Servers may end a GET after every event. Another request, cut each time, must run out of attempts.
          if (isGet) retries = 0;
          subscriber.next({ data, type, lastEventId });
        },
        retry: (ms) => (serversDelay = ms),
        tooLarge: () => fault(tooLarge('an event', maxMessageSize)),
      });
      let firstChunkAt = Infinity;
      return fetchBody(url, init).pipe(
        tap({
          next(chunk) {
            if (chunk === 'no-content') return subscriber.complete();
            firstChunkAt = Math.min(firstChunkAt, Date.now());
            reader.read(chunk);
          },
          complete() {
            if (isGet) throw new Setback(undefined, { wasClean: true });
            if (reader.end()) settings.onUnfinished();
          },
        }),
        catchError((end: unknown) => {
          if (Date.now() - firstChunkAt >= STABLE_AFTER) retries = 0;
          if (!(end instanceof Setback) || isGet || settings.repeatsAny) throw end;
          throw new SocketError('gave-up', `A ${init.method} is sent only once, without options.retry`, end.info.error);
        }),
      );
    }

    function waitOrGiveUp(end: unknown): Observable<unknown> {
      if (!(end instanceof Setback)) throw end;
      const gaveUp = giveUp(retries, policy, end.info, fault);
      if (gaveUp) throw new SocketError('gave-up', gaveUp.message, end.info.error);
      const waiting = pause(delayBefore(retries++, policy, serversDelay));
      // Coming online doesn't shorten the time that the server asked for.
      return end.retryAfter ? zip(waiting, timer(Math.min(end.retryAfter, LONGEST_WAIT))) : waiting;
    }

    subscriber.add(() => aborting.dispose());
    resolve(request)
      .pipe(
        map(prepare),
        catchError(failToPrepare),
        tap(({ signal }) => endWith(signal)),
        switchMap(attempt),
        retry({ delay: waitOrGiveUp }),
        ignoreElements(),
      )
      .subscribe(subscriber);
  });
}

/** The server's `retry:` is the first wait, and the back-off grows from there. */
function delayBefore(retries: number, policy: RetryPolicy, serversDelay: number | undefined): number {
  if (serversDelay === undefined) return backoff(retries, policy);
  const minDelay = Math.min(serversDelay, LONGEST_WAIT);
  return retries ? backoff(retries, { minDelay, maxDelay: Math.max(policy.maxDelay, minDelay) }) : minDelay;
}
