import { checkFunction } from '../errors/arguments.js';
import { EventStream } from '../stream/event-stream.js';
import { detachAtEnd, toDetach, type Detach } from './detach.js';

/**
 * Returns a stream of the values that an API passes to a callback. `attach` is called for each subscription, and must
 * return the way to detach: a function, a disposable, or an object with `remove`.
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
export function fromCallback<T = void>(attach: (handler: (value: T) => void) => Detach): EventStream<T> {
  checkFunction(attach, 'attach');
  return new EventStream((subscriber) => {
    const result = attach((value) => subscriber.next(value));
    detachAtEnd(subscriber, toDetach(result, 'attach'));
  });
}
