import { checkFunction } from '../errors/arguments.js';
import { toFinalizer, type Teardown } from '../lifetime/teardown.js';
import { EventStream } from '../stream/event-stream.js';

/**
 * A stream of whatever an API passes to a callback. `attach` runs for each subscription, and returns what detaches.
 *
 * @example
 * ```ts
 * import { fromCallback } from 'belfry';
 *
 * const ticks = fromCallback<number>((handler) => {
 *   const timer = setInterval(() => handler(Date.now()), 1000);
 *   return () => clearInterval(timer);
 * });
 * ticks.subscribe(console.log).dispose();
 * ```
 */
export function fromCallback<T = void>(attach: (handler: (value: T) => void) => Teardown): EventStream<T> {
  checkFunction(attach, 'attach');
  return new EventStream((subscriber) =>
    toFinalizer(
      attach((value) => subscriber.next(value)),
      'The result of attach',
    ),
  );
}
