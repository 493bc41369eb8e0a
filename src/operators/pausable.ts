import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
import { checkOptions } from '../errors/arguments.js';
import { BUFFER_CHECKS, offer, type BufferOptions } from '../stream/bounded-buffer.js';
import { Deque } from '../stream/deque.js';
import { toRxjs, type NativeObservable } from '../stream/native-observable.js';
import { Sink } from '../stream/sink.js';

/**
 * Holds events while the latest value of `paused$` is true, and releases them in order. Events flow until `paused$`
 * says otherwise. The source's completion or error waits behind what is held; overflow is an error at once, and so is
 * `paused$` completing while it holds events back for good.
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
      let switchEnded = false;
      let finish: (() => void) | undefined;

      function release(): void {
        if (releasing) return;
        releasing = true;
        while (!paused && held.length && !subscriber.closed) subscriber.next(held.shift());
        releasing = false;
        if (!held.length) finish?.();
        else if (switchEnded) subscriber.error(new Error('pausable: paused$ completed while paused, with events held'));
      }

      const pauses = new Sink<boolean>({
        next: (value) => {
          paused = value;
          release();
        },
        error: (error) => subscriber.error(error),
        complete: () => {
          switchEnded = true;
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
