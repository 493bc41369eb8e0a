import { Observable, Subject, type OperatorFunction } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';
import { reportTo } from '../errors/report.js';
import { Sink } from '../stream/sink.js';

/**
 * Keeps a stream alive when `operator` fails. The error goes to `onError` or is reported, and only the value that
 * caused it is lost. The source stays subscribed, and an error of the source itself still fails the stream.
 *
 * After an error, `operator` is restarted and loses its state, such as the sum of a `scan` or the values waiting in a
 * `concatMap`. For async work use `mapAsync`, where a failure affects no other value.
 *
 * @example
 * ```ts
 * import { isolate } from 'belfry';
 * import { map, of } from 'rxjs';
 *
 * of('{', '2')
 *   .pipe(isolate(map((text): unknown => JSON.parse(text)), () => console.log('bad'))) // → bad
 *   .subscribe(console.log); // → 2
 * ```
 */
export function isolate<T, R>(
  operator: OperatorFunction<T, R>,
  onError?: (error: unknown) => void,
): OperatorFunction<T, R> {
  checkFunction(operator, 'operator');
  if (onError !== undefined) checkFunction(onError, 'onError');

  return (source) =>
    new Observable((subscriber) => {
      let input: Subject<T> | undefined;
      let hasReceivedValue = false;
      let sourceEnded = false;

      function start(): void {
        const events = (input = new Subject<T>());
        const output: Sink<R> = new Sink({
          next: (value) => subscriber.next(value),
          complete: () => subscriber.complete(),
          error: (error) => {
            input = undefined;
            output.dispose();
            // An operator that failed before any value would fail again at once, so its restart waits for the next
            // value.
            if (hasReceivedValue && !sourceEnded) start();
            reportTo(onError, error);
            if (sourceEnded) subscriber.complete();
          },
        });
        hasReceivedValue = false;
        subscriber.add(output);
        operator(events).subscribe(output);
      }

      const upstream = new Sink<T>({
        next: (value) => {
          if (!input) start();
          hasReceivedValue = true;
          input?.next(value);
        },
        error: (error) => subscriber.error(error),
        complete: () => {
          sourceEnded = true;
          (input ?? subscriber).complete();
        },
      });
      subscriber.add(upstream);
      start();
      if (!upstream.closed) source.subscribe(upstream);
    });
}
