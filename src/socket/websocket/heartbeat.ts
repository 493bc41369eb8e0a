import {
  defer,
  EMPTY,
  exhaustMap,
  ignoreElements,
  interval,
  map,
  merge,
  of,
  repeat,
  switchMap,
  takeUntil,
  takeWhile,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { Disconnection } from '../retry.js';
import { SocketError } from '../socket-error.js';
import { wakings } from '../../retry/wake.js';
import type { Connection } from './connection.js';
import { bytesInWrite, bytesRead, isBuiltIntoNode, type SocketConstructor } from './runtime.js';

/** How many megabytes the system may have taken from the socket, and not yet sent. Linux's default. */
const SYSTEM_BUFFER = 4;

/** Beats at every interval and on waking, and errors with a `Disconnection` when no sign of life follows in time. */
export function heartbeat(
  connection: Connection,
  beat: () => void,
  { interval: period, timeout }: { interval: number; timeout: number },
): Observable<never> {
  const { socket } = connection;
  const flushed = (): number => connection.accepted - socket.bufferedAmount;
  const showsProgress = !isBuiltIntoNode(socket.constructor as SocketConstructor);
  /** How much had been sent ahead of the last beat that was answered. */
  let confirmed = 0;

  /** Waits once, and tells whether the beat is still held up by the `ahead` bytes that were sent before it. */
  function isHeldUp(ahead: number): Observable<boolean> {
    const [before, inWrite] = [flushed(), bytesInWrite(socket)];
    // What the system holds drains unseen, so it is allowed a second for each megabyte.
    const unseen = Math.min(Math.floor((before - confirmed) / 1e6), SYSTEM_BUFFER);
    return awake(timeout + (unseen > 0 ? unseen * 1000 : 0)).pipe(
      map(() => before < ahead && (!showsProgress || flushed() > before || bytesInWrite(socket) !== inWrite)),
    );
  }

  function awaitLife(ahead: number): Observable<unknown> {
    const read = bytesRead(socket);
    return defer(() => isHeldUp(ahead)).pipe(
      repeat(),
      // A control frame, or part of a long one.
      takeWhile(() => bytesRead(socket) === read),
      takeUntil(connection.frames),
      tap({
        next(heldUp) {
          if (heldUp) return;
          socket.terminate?.();
          throw new Disconnection(
            new SocketError('heartbeat-timeout', `Nothing arrived within ${timeout} ms of a heartbeat`),
          );
        },
        complete: () => (confirmed = ahead),
      }),
    );
  }

  return merge(interval(period), wakings()).pipe(
    map(() => connection.accepted),
    tap(beat),
    exhaustMap((ahead) => (timeout === Infinity ? EMPTY : awaitLife(ahead))),
    ignoreElements(),
  );
}

/** A timer that makes up for being late: a busy or frozen process has not yet read what arrived meanwhile. */
function awake(ms: number): Observable<unknown> {
  const due = Date.now() + ms;
  return timer(ms).pipe(switchMap(() => (Date.now() > due ? timer(Math.min(Date.now() - due, ms)) : of(0))));
}
