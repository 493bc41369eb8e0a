import { throwAll } from '../errors/attempt.js';
import { Subscription } from '../lifetime/subscription.js';
import { flow, OUTSIDE, passOn } from '../stream/flow.js';
import type { Entry, Priority } from './handler-list.js';

export interface HandlerOwner<T> {
  release(subscription: HandlerSubscription<T>): void;
}

/** Gives each subscription its `order`. */
export const counter = { subscriptions: 0 };

/** A subscription that is its own entry in the handler list. Every field costs 8 bytes for each subscriber. */
export class HandlerSubscription<T> extends Subscription implements Entry<T> {
  call: ((value: T) => unknown) | undefined;
  listener: unknown;
  onComplete: (() => unknown) | undefined;
  declare signal?: AbortSignal;
  readonly priority: Priority;
  readonly order = counter.subscriptions++;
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
    this.call = this.listener = this.onComplete = this.#owner = undefined;
    let errors: unknown[] | undefined;
    try {
      owner?.release(this);
    } catch (error) {
      // An operator that ends its subscription may drop what that throws.
      if (flow.state === OUTSIDE) errors = [error];
      else passOn(error);
    }
    try {
      super.unsubscribe();
    } catch (error) {
      (errors ??= []).push(error);
    }
    if (errors) throwAll(errors);
  }
}
