import { Subscription } from 'rxjs';
import { backoff } from '../../retry/backoff.js';
import { wakings } from '../../retry/wake.js';
import { after, outsideZone } from '../../zone/zone.js';
import { Sink } from '../../stream/sink.js';
import { Disconnection, giveUp, STABLE_AFTER, type CloseInfo, type RetryPolicy } from '../retry.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import type { AttemptOf } from './transport.js';

export interface SessionSettings {
  readonly connectTimeout: number;
  readonly retry: RetryPolicy;
  /** Returns the wait before retry number `retries + 1`, in ms. Default: the back-off of `retry`. */
  readonly delay?: (retries: number) => number;
}

export interface SessionListener<Opened> {
  /** Called with each connection that opens, and with none when the session is going to retry. */
  onConnection(connection?: Opened): void;
  /** Called first when a connection or an attempt ends without the session's having asked for it. */
  onEnd?(end: CloseInfo): void;
  onError: ErrorHandler;
  onGaveUp: ErrorHandler;
}

/**
 * A connection that was closed while the page was in the background reports that just after the page returns. So a close
 * within this many ms of the return is retried at once.
 */
const JUST_RETURNED = 1000;

/**
 * Keeps a connection open until `session` is unsubscribed: it makes an attempt, limits its time, and after a failure
 * waits and makes the next. Sockets, hubs and server events all reconnect through this.
 * The listener runs users' code, which may end the session at any step.
 */
export function stayConnected<Opened>(
  session: Subscription,
  transport: (attempt: AttemptOf<Opened>) => void,
  { connectTimeout, retry, delay: delayBefore = (retries) => backoff(retries, retry) }: SessionSettings,
  listener: SessionListener<Opened>,
): void {
  let retries = 0;
  let returnedAt = -Infinity;
  let attempt: AttemptOf<Opened> | undefined;
  /** True between attempts, and while the transport retries by itself. Waking then starts a new attempt. */
  let isWaiting = false;
  let cancelTimer = (): void => {};

  // Each state has one timer: the attempt's time limit, the reset of the back-off, or the wait for the next attempt.
  function setTimer(ms: number, callback: () => void): void {
    cancelTimer();
    if (!session.closed) cancelTimer = after(ms, callback);
  }

  function resetBackoff(): void {
    retries = 0;
  }

  function connect(): void {
    isWaiting = false;
    attempt?.unsubscribe();
    if (session.closed) return;
    const current: AttemptOf<Opened> = Object.assign(new Subscription(), {
      timeoutText: 'Not connected',
      resetBackoff,
      open(connection: Opened) {
        if (current.closed) return;
        isWaiting = false;
        setTimer(STABLE_AFTER, resetBackoff);
        listener.onConnection(connection);
      },
      interrupt(end?: Disconnection) {
        if (current.closed) return;
        isWaiting = true;
        cancelTimer();
        if (end) listener.onEnd?.(end.info);
        if (current.closed) return;
        listener.onConnection();
        if (end?.info.error) listener.onError(end.info.error);
      },
      limitTime() {
        if (current.closed) return;
        setTimer(connectTimeout, () =>
          current.fail(
            new Disconnection(new SocketError('connect-timeout', `${current.timeoutText} within ${connectTimeout} ms`)),
          ),
        );
      },
      restart: () => current.closed || connect(),
      fail(end: Disconnection) {
        if (current.closed) return;
        current.unsubscribe();
        listener.onEnd?.(end.info);
        if (!session.closed) retryOrGiveUp(end);
      },
    });
    session.add((attempt = current));
    current.limitTime();
    outsideZone(() => transport(current));
  }

  function retryOrGiveUp({ info, requestedDelay }: Disconnection): void {
    const gaveUp = giveUp(retries, retry, info, listener.onError);
    if (!gaveUp && !session.closed) listener.onConnection();
    if (info.error) listener.onError(info.error);
    if (session.closed) return;
    if (gaveUp) return listener.onGaveUp(gaveUp);
    const delay = delayBefore(retries++);
    // Waking doesn't shorten a wait that the server has asked for.
    isWaiting = !requestedDelay;
    setTimer(Math.max(requestedDelay, Date.now() - returnedAt < JUST_RETURNED ? 0 : delay), connect);
    returnedAt = -Infinity;
  }

  const onWake = new Sink<Event>({
    next({ type }) {
      if (isWaiting) connect();
      else if (type !== 'online') returnedAt = Date.now();
    },
  });
  session.add(onWake);
  session.add(() => cancelTimer());
  wakings().subscribe(onWake);
  connect();
}
