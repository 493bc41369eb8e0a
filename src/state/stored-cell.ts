import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { adapt, VERSION, type Cell, type PropertyChange, type Reading } from './cell.js';
import { StateEvent } from './state-event.js';

/** The value of a `Property`, and its subscribers. */
export class StoredCell<T> extends StateEvent<T> implements Cell<T> {
  value: T;
  readonly equals: (this: void, a: T, b: T) => boolean;
  #version = 0;

  constructor(value: T, equals: (a: T, b: T) => boolean, name: string | undefined) {
    super(name);
    this.value = value;
    this.equals = equals;
  }

  set(value: T): void {
    const { equals } = this;
    if (equals(this.value, value)) return;
    this.value = value;
    this.#version++;
    this.tell(value);
  }

  read(): Reading<T> {
    return { value: this.value, [VERSION]: this.#version };
  }

  override attach(subscription: HandlerSubscription<T>): void {
    super.attach(subscription, undefined);
    this.greet(subscription, this.value);
  }

  attachToChanges(subscription: HandlerSubscription<PropertyChange<T>>, key: unknown): void {
    let last = this.value;
    const adapted = adapt(subscription, (value: T, call) => {
      const previous = last;
      last = value;
      call({ value, previous });
    });
    super.attach(adapted, key);
  }
}
