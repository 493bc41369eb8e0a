import type { EventCore } from '../emitter/event-core.js';
import { byCallingOrder, type Entry } from '../emitter/handler-list.js';
import { callHandlers } from '../emitter/raise.js';
import { flush, flushAmong } from './graph.js';

/**
 * Replaces the handlers of a source's change with one that calls them in turn with the derived properties, in the order
 * of subscribing. So a handler that closes a page runs before the properties which that page has derived since.
 */
export function takeTurns<T>(
  event: EventCore<T>,
  entries: readonly Entry<T>[],
  endsBatch: boolean,
): readonly Entry<T>[] {
  const handlers = entries.filter(({ listener }) => listener !== flush);
  // A batch flushes once, after the handlers of all its properties.
  if (endsBatch) return handlers;
  function call(change: T): void {
    let index = 0;
    flushAmong((order) => {
      const node = { priority: 0, order };
      while (handlers[index] && byCallingOrder(handlers[index]!, node) < 0)
        callHandlers(event, [handlers[index++]!], change);
    });
    callHandlers(event, handlers, change, undefined, index);
  }
  return [{ call, listener: call, priority: 0, order: 0 }];
}
