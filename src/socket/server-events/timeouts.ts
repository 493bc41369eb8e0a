import { Observable, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { Slot } from '../../lifetime/slot.js';
import { after } from '../../retry/zone.js';
import { SocketError } from '../socket-error.js';
import { RetryableFailure, streamName } from './event-response.js';

export interface Timeouts {
  readonly connectTimeout: number;
  readonly idleTimeout: number;
}

/** Fails an attempt if the response takes longer than `connectTimeout`, or any chunk longer than `idleTimeout`. */
export function failOnSilence<T>(url: string, { connectTimeout, idleTimeout }: Timeouts): MonoTypeOperatorFunction<T> {
  return (attempt) =>
    new Observable((subscriber) => {
      const timer = new Slot();

      function expectWithin(ms: number, createError: () => SocketError): void {
        const fail = (): void => subscriber.error(new RetryableFailure(createError()));
        const due = Date.now() + ms;
        timer.set(
          after(ms, () => {
            // A late timer means that the process was busy or frozen, so bytes may be waiting to be read.
            const lateness = Date.now() - due;
            if (lateness > 0) timer.set(after(Math.min(lateness, ms), fail));
            else fail();
          }),
        );
      }

      const unanswered = (): SocketError =>
        new SocketError('connect-timeout', `${streamName(url)} didn't answer within ${connectTimeout} ms`);
      const silent = (): SocketError =>
        new SocketError('heartbeat-timeout', `${streamName(url)} sent nothing for ${idleTimeout} ms`);

      subscriber.add(() => timer.dispose());
      expectWithin(connectTimeout, unanswered);
      attempt.pipe(tap(() => expectWithin(idleTimeout, silent))).subscribe(subscriber);
    });
}
