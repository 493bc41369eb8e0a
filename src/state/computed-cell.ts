import { createActivation } from '../emitter/activation.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { wrapHandler, type Cell, type Equals, type PropertyChange } from './cell.js';
import { VERSION, type Reading } from './outcome.js';
import { StateEvent } from './state-event.js';

/**
 * A cell whose value is computed when it is read: a derived property, or the items of a list.
 *
 * The value changes first and is published later, and a subscriber can arrive in between. So each subscriber
 * remembers the last reading that it got, and skips one that isn't new to it.
 */
export abstract class ComputedCell<T> implements Cell<T> {
  readonly owner: StateEvent<Reading<T>>;
  readonly name: string | undefined;
  readonly equals: Equals<T>;
  abstract readonly value: T;

  constructor(equals: Equals<T>, name: string | undefined) {
    const event = (this.owner = new StateEvent(name));
    event.features!.activation = createActivation(
      () => this.activate(),
      () => event.size > 0,
    );
    this.name = name;
    this.equals = equals;
  }

  /** Starts to publish changes, for the first subscriber. Returns the function that stops it. */
  protected abstract activate(): () => void;

  /** Returns the current reading for a new subscriber, or `undefined` if there is no value. */
  protected abstract readInitial(): Reading<T> | undefined;

  attach(subscription: HandlerSubscription<T>): void {
    this.#attach(subscription, (call, { value }) => call(value));
  }

  attachToChanges(subscription: HandlerSubscription<PropertyChange<T>>): void {
    this.#attach(subscription, (call, { value }, last) => last && call({ value, previous: last.value }));
  }

  off(handlerOrKey: unknown): boolean {
    return this.owner.off(handlerOrKey);
  }

  #attach<V>(
    subscription: HandlerSubscription<V>,
    deliver: (call: (value: V) => unknown, reading: Reading<T>, last: Reading<T> | undefined) => void,
  ): void {
    const { equals } = this;
    let seen: Reading<T> | undefined;
    const wrapped = wrapHandler(subscription, (reading: Reading<T>, call) => {
      const last = seen;
      const steps = last ? reading[VERSION] - last[VERSION] : 1;
      // After more than one step, the value may have been set back.
      if (steps < 1 || (steps > 1 && equals(last!.value, reading.value))) return;
      deliver(call, (seen = reading), last);
    });
    this.owner.attach(wrapped);
    const reading = wrapped.call && this.readInitial();
    if (reading) this.owner.notifyOne(wrapped, reading);
  }
}
