import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
import { checkOptions } from '../errors/arguments.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from '../stream/bounded-buffer.js';
import { Deque } from '../stream/deque.js';
import { toRxjs, type NativeObservable } from '../stream/native-observable.js';
import { Sink } from '../stream/sink.js';

/**
 * Buffers values while the latest value of `paused$` is true, and emits them in order when it becomes false. The stream
 * starts unpaused. The source's completion or error is delivered after the buffered values.
 *
 * The stream fails at once if the buffer overflows, or if `paused$` has completed while paused and values are buffered.
 *
 * @example
 * ```ts
 * import { Emitter, pausable, Property } from 'belfry';
 *
 * const paused = new Property(true);
 * const lines = new Emitter<string>();
 * lines.event.pipe(pausable(paused)).subscribe(console.log);
 * lines.emit('held');
 * paused.value = false; // → held
 * ```
 */
export function pausable<T>(
  paused$: Observable<boolean> | NativeObservable<boolean>,
  options: BufferOptions<T> = {},
): MonoTypeOperatorFunction<T> {
  const pauseSource = toRxjs(paused$, 'paused$');
  checkOptions(options, BUFFER_CHECKS);

  return (source) =>
    new Observable((subscriber) => {
      const held = new Deque<T>();
      let paused = false;
      let releasing = false;
      let pausesEnded = false;
      let finish: (() => void) | undefined;

      function release(): void {
        if (releasing) return;
        releasing = true;
        while (!paused && held.length && !subscriber.closed) subscriber.next(held.shift());
        releasing = false;
        if (!held.length) finish?.();
        else if (pausesEnded) subscriber.error(new Error('pausable: paused$ completed while paused, with events held'));
      }

      const pauses = new Sink<boolean>({
        next: (value) => {
          paused = value;
          release();
        },
        error: (error) => subscriber.error(error),
        complete: () => {
          pausesEnded = true;
          release();
        },
      });
      const end = (notify: () => void): void => {
        finish = notify;
        release();
      };
      const events = new Sink<T>({
        next: (value) => {
          if (!paused && !releasing) return subscriber.next(value);
          const overflow = offer(held, value, options, 'pausable');
          if (overflow) subscriber.error(overflow);
          else release();
        },
        error: (error) => end(() => subscriber.error(error)),
        complete: () => end(() => subscriber.complete()),
      });
      subscriber.add(pauses);
      subscriber.add(events);
      pauseSource.subscribe(pauses);
      if (!events.closed) source.subscribe(events);
    });
}
