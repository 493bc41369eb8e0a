import { throwAll } from '../errors/attempt.js';
import { Subscription } from '../lifetime/subscription.js';
import { flow, OUTSIDE, passOn } from '../stream/flow.js';
import type { SubscribeRequest } from '../stream/observer.js';
import type { Member, Priority } from './handler-list.js';

export interface HandlerOwner<T> {
  release(subscription: HandlerSubscription<T>): void;
}

/** Gives each subscription its `order`. */
export const counter = { subscriptions: 0 };

/** A subscription that is its own entry in the handler list. Every field costs 8 bytes for each subscriber. */
export class HandlerSubscription<T> extends Subscription implements Member<T> {
  call: ((value: T) => unknown) | undefined;
  listener: unknown;
  /** The arguments of `subscribe`, unless they were a function alone. */
  request: SubscribeRequest<T> | undefined;
  readonly priority: Priority;
  readonly order = counter.subscriptions++;
  index = -1;
  #owner: HandlerOwner<T> | undefined;

  constructor(call: (value: T) => unknown, listener: object, priority: Priority) {
    super();
    this.call = call;
    this.listener = listener;
    this.priority = priority;
  }

  /** Has `owner` told of disposal. */
  belongTo(owner: HandlerOwner<T>): void {
    this.#owner = owner;
  }

  override unsubscribe(): void {
    const owner = this.#owner;
    const subscriber = this.request?.subscriber;
    this.call = this.listener = this.request = this.#owner = undefined;
    let errors: unknown[] | undefined;
    try {
      owner?.release(this);
    } catch (error) {
      // An operator that ends its subscription may drop what that throws.
      if (flow.state === OUTSIDE) errors = [error];
      else passOn(error);
    }
    try {
      // An RxJS subscriber ends with this. Where it began the ending, there is nothing left to do.
      if (subscriber?.closed === false) this.add(subscriber);
      super.unsubscribe();
    } catch (error) {
      (errors ??= []).push(error);
    }
    if (errors) throwAll(errors);
  }
}
