import { throwAll } from '../errors/attempt.js';
import { Subscription } from '../lifetime/subscription.js';
import { callStack, routeError, USER_CODE } from '../stream/call-stack.js';
import type { SubscribeRequest } from '../stream/observer.js';
import type { ListEntry, Priority } from './handler-list.js';

interface SubscribedEvent<T> {
  detach(subscription: HandlerSubscription<T>, key: unknown): void;
}

/** How many subscriptions have been made, which is also the `order` of the next one. */
export const counter = { subscriptions: 0 };

/**
 * A subscription to an event or a property. To save memory, the same object is its entry in the handler list.
 * Each field costs 8 bytes for every subscriber.
 */
export class HandlerSubscription<T> extends Subscription implements ListEntry<T> {
  call: ((value: T) => unknown) | undefined;
  listener: unknown;
  /** The arguments of `subscribe`. Undefined if the only argument was a function. */
  request: SubscribeRequest<T> | undefined;
  readonly priority: Priority;
  readonly order = counter.subscriptions++;
  index = -1;
  #event: SubscribedEvent<T> | undefined;

  constructor(call: (value: T) => unknown, listener: object, priority: Priority) {
    super();
    this.call = call;
    this.listener = listener;
    this.priority = priority;
  }

  /** Records the event to detach from on disposal. */
  attachedTo(event: SubscribedEvent<T>): void {
    this.#event = event;
  }

  override unsubscribe(): void {
    const event = this.#event;
    const { request } = this;
    this.call = this.listener = this.request = this.#event = undefined;
    let errors: unknown[] | undefined;
    try {
      event?.detach(this, request?.key);
    } catch (error) {
      // The teardown of `activate` threw. If an operator is unsubscribing, it might drop a thrown error.
      if (callStack.running === USER_CODE) errors = [error];
      else routeError(error);
    }
    try {
      // An RxJS subscriber is unsubscribed along with this subscription, unless it closed first.
      if (request?.subscriber?.closed === false) this.add(request.subscriber);
      super.unsubscribe();
    } catch (error) {
      (errors ??= []).push(error);
    }
    if (errors) throwAll(errors);
  }
}
