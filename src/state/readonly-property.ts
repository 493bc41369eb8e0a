import { connect, connector, createSubscription } from '../emitter/connect.js';
import { EmitterEvent } from '../emitter/emitter-event.js';
import type { Subscription } from '../lifetime/subscription.js';
import { findProbe, type Origin } from '../probe/probe.js';
import { EventStream, ORIGIN, SUBSCRIBE_CHECKS } from '../stream/event-stream.js';
import type { Cell, PropertyChange } from './cell.js';
import { changesOf } from './changes.js';

/** @internal */
export const CELL: unique symbol = /* @__PURE__ */ Symbol('cell');

/** A property that can't be set through this object. A subscriber gets the current value, then each new one. */
export class ReadonlyProperty<T> extends EventStream<T> {
  readonly #cell: Cell<T>;
  #changes: EventStream<PropertyChange<T>> | undefined;

  /** @internal */
  constructor(cell: Cell<T>) {
    super();
    this.#cell = cell;
  }

  /** A stream of each change, with the previous value. It doesn't start with the current value. */
  get changes(): EventStream<PropertyChange<T>> {
    return (this.#changes ??= new EmitterEvent(changesOf(this.#cell)));
  }

  /** The current value. */
  get value(): T {
    return this.#cell.value;
  }

  /** @internal */
  override subscribe(observer?: unknown, errorOrOptions?: unknown, complete?: unknown): Subscription {
    const cell = this.#cell;
    const subscription = createSubscription<T>(observer, errorOrOptions, complete, SUBSCRIBE_CHECKS, 0);
    if (subscription.closed) return subscription;
    const probe = findProbe();
    if (probe) probe.subscribe(subscription, this[ORIGIN](), observer, connector(cell, subscription));
    else connect(cell, subscription);
    return subscription;
  }

  /** @internal */
  override [ORIGIN](): Origin {
    const { owner, name } = this.#cell;
    return { owner, name };
  }

  /** @internal */
  get [CELL](): Cell<T> {
    return this.#cell;
  }
}
