import { counter, type HandlerSubscription } from '../emitter/handler-subscription.js';
import { addToBacklog, notifyBacklog, type Backlog } from './backlog.js';
import { NONE, type Cell, type Equals } from './cell.js';
import { StateEvent } from './state-event.js';

const NO_VERSION = -1;

/**
 * A cell whose value is computed when it is read: a derived property, or the items of a list. The value changes first
 * and is published later. Each value comes with a version, which grows by one with every change.
 */
export abstract class ComputedCell<T> extends StateEvent<T> implements Cell<T> {
  abstract readonly value: T;
  abstract readonly equals: Equals<T>;
  /** The value that the newest subscribers last got, and its version. Older subscribers may be in the backlog. */
  #seen: T | typeof NONE = NONE;
  #seenVersion = NO_VERSION;
  #backlog: Backlog | undefined;

  /** Gives a subscription that was just attached the current value, unless that is `NONE`. */
  protected deliverInitial(subscription: HandlerSubscription<T>, value: T | typeof NONE, version: number): void {
    this.advance(value, value === NONE ? NO_VERSION : version, subscription.order);
    if (this.size < 2) this.#backlog = undefined;
    if (value !== NONE) this.notifyOne(subscription, value);
  }

  /** Notifies the subscribers who haven't got this value yet. If the version is unchanged, that is usually nobody. */
  protected publishValue(value: T, version: number): void {
    if (version === this.#seenVersion + 1 && this.#backlog === undefined) {
      this.#seen = value;
      this.#seenVersion = version;
      return this.notify(value);
    }
    this.advance(value, version, counter.subscriptions);
    const backlog = this.#backlog;
    this.#backlog = undefined;
    if (backlog) notifyBacklog(this, backlog, value);
  }

  // A `#` method would add a hidden field to every cell.
  /** Moves on to `value`, and puts the subscriptions with an `order` below `end` in the backlog. */
  private advance(value: T | typeof NONE, version: number, end: number): void {
    if (version === this.#seenVersion) return;
    addToBacklog((this.#backlog ??= []), this.#seen, end);
    this.#seen = value;
    this.#seenVersion = version;
  }
}
