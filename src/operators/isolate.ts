import { Observable, Subject, type OperatorFunction } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';
import { reportTo } from '../errors/report.js';
import { Sink } from '../stream/sink.js';

/**
 * An error inside `operator` is reported and costs that one event. The source is not resubscribed, and its own error
 * passes through. `operator` starts afresh after an error, and loses what it held: the sum of a `scan`, or the other
 * events in a `concatMap`. For async work use `mapAsync`, where a failure costs no other event.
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
      let fed = false;
      let sourceEnded = false;

      function start(): void {
        const events = (input = new Subject<T>());
        const output: Sink<R> = new Sink({
          next: (value) => subscriber.next(value),
          complete: () => subscriber.complete(),
          error: (error) => {
            input = undefined;
            output.dispose();
            // One that fails with no event would fail again at once, for ever. It restarts with the next event.
            if (fed && !sourceEnded) start();
            reportTo(onError, error);
            if (sourceEnded) subscriber.complete();
          },
        });
        fed = false;
        subscriber.add(output);
        operator(events).subscribe(output);
      }

      const upstream = new Sink<T>({
        next: (value) => {
          if (!input) start();
          fed = true;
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
