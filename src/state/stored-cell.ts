import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { batching, type Batch } from './batch.js';
import type { Equals, SourceCell } from './cell.js';
import { StateEvent } from './state-event.js';

/** The value of a `Property`, and its subscribers. */
export class StoredCell<T> extends StateEvent<T> implements SourceCell<T> {
  value: T;
  readonly equals: Equals<T>;
  node: SourceCell<T>['node'];
  /** The batch that has yet to notify this cell's subscribers. */
  heldBy: Batch | undefined;

  constructor(value: T, equals: Equals<T>, name: string | undefined) {
    super(name);
    this.value = value;
    this.equals = equals;
  }

  set(value: T): void {
    const { equals, value: previous } = this;
    if (equals(previous, value)) return;
    this.value = value;
    this.node?.invalidate();
    const batch = this.heldBy ?? batching.current;
    if (batch) batch.hold(this, previous);
    else this.notify(value);
  }

  override attach(subscription: HandlerSubscription<T>): void {
    super.attach(subscription);
    this.notifyOne(subscription, this.value);
  }

  override dispose(): void {
    // Subscribers get the last value before they complete, even inside a batch.
    this.heldBy?.release(this);
    super.dispose();
  }
}
