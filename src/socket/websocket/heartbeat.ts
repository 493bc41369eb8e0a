import { exhaustMap, interval, map, takeUntil, tap, timer, type Observable } from 'rxjs';
import { Disconnection } from '../retry.js';
import type { Connection } from './connection.js';
import { SocketError } from '../socket-error.js';

/** Beats at every interval, and errors with a `Disconnection` when no frame follows a beat in time. */
export function heartbeat(
  connection: Connection,
  beat: () => void,
  timing: { interval: number; timeout: number },
): Observable<never> {
  return interval(timing.interval).pipe(
    tap(beat),
    exhaustMap(() => timer(timing.timeout).pipe(takeUntil(connection.frames))),
    map(() => {
      connection.socket.terminate?.();
      throw new Disconnection(
        new SocketError('heartbeat-timeout', `Nothing arrived within ${timing.timeout} ms of a heartbeat`),
      );
    }),
  );
}
