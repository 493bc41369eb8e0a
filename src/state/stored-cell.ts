import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { batching, type Batch } from './batch.js';
import { areEqual, type Equals, type SourceCell } from './cell.js';
import { StateEvent } from './state-event.js';

// V8 optimises a module's own constants, but loads an import on every use.
const batches = batching;
const isEqual = areEqual;

/** The value of a `Property`, and its subscribers. */
export class StoredCell<T> extends StateEvent<T> implements SourceCell<T> {
  value: T;
  readonly equals: Equals<T>;
  node: SourceCell<T>['node'];
  /**
   * The batch that has yet to notify this cell's subscribers.
   * @internal
   */
  heldBy: Batch | undefined;

  constructor(value: T, equals: Equals<T>, name: string | undefined) {
    super(name);
    this.value = value;
    this.equals = equals;
  }

  /** The top of graph.ts explains how a write goes on from here to the subscribers of derived properties. */
  set(value: T): void {
    const previous = this.value;
    if (isEqual(this.equals, previous, value)) return;
    this.value = value;
    const batch = this.heldBy ?? batches.current;
    const derived = this.node?.invalidate(batch);
    if (batch === undefined) this.notify(value, derived);
    else batch.hold(this, previous);
  }

  override attach(subscription: HandlerSubscription<T>): void {
    super.attach(subscription);
    this.notifyOne(subscription, this.value);
  }

  override dispose(): void {
    // Subscribers get the last value before they complete, even inside a batch.
    this.heldBy?.release(this);
    if (!this.disposed) super.dispose(this.node?.complete());
  }
}
