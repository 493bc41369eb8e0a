import { Observable, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { Slot } from '../../lifetime/slot.js';
import { afterAwakeTime } from '../awake-timer.js';
import { Disconnection } from '../retry.js';
import { SocketError } from '../socket-error.js';
import { streamName } from './event-response.js';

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
        timer.set(afterAwakeTime(ms, () => subscriber.error(new Disconnection(createError()))));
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
