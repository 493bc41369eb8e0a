import { attemptAll } from '../errors/attempt.js';
import { endOfPipe, Sink } from '../stream/sink.js';
import { complete, type EventCore } from './event-core.js';

/** Disposes the subscriptions of `events`, and each pipe that starts at one of them, without completing either. */
export function clear<T>(events: readonly EventCore<T>[]): void {
  // The list is made first, so that a subscription which a teardown makes meanwhile is kept.
  const subscriptions = events.flatMap((event) => event.entries().map((entry) => [event.owner, entry] as const));
  attemptAll(subscriptions, ([owner, subscription]) => {
    const subscriber = subscription.request?.subscriber;
    if (!subscriber) return subscription.dispose();
    const end = endOfPipe(subscriber);
    if (end instanceof Sink && end.startsAt(owner)) end.dispose();
    // Any other pipe, such as that of `merge` or `firstValueFrom`, would wait for ever unless this part completes.
    complete(subscription);
  });
}
