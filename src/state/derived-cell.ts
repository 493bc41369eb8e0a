import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { guarded } from '../errors/report.js';
import { routeError } from '../stream/call-stack.js';
import { NONE, type Equals } from './cell.js';
import type { Computation } from './computation.js';
import { ComputedCell } from './computed-cell.js';
import * as bits from './flags.js';
import { graph, type Failure, type Publisher } from './graph.js';
import { runPostponed, WriteQueue } from './write-queue.js';

// V8 optimises a module's own constants, but loads an import on every use.
const { ENDED, OPEN, WAS_FAILING } = bits;

/** The callbacks of `watchFailure`. Few cells have any, and a field would take memory in all of them. */
export const failureWatchers = /* @__PURE__ */ new WeakMap<object, Set<() => void>>();

/** The cell behind a derived property. It publishes the results of a `Computation` to subscribers. */
export class DerivedCell extends ComputedCell<unknown> implements Publisher {
  order = 0;

  constructor(
    readonly node: Computation,
    name: string | undefined,
  ) {
    super(name);
  }

  get equals(): Equals<unknown> {
    return this.node.equals;
  }

  get value(): unknown {
    // A subject may have changed since the last read from outside the graph.
    if (!graph.updates) graph.time++;
    const { node } = this;
    node.update();
    if (node.failure !== undefined) throw node.failure.error;
    return node.value;
  }

  override attach(subscription: HandlerSubscription<unknown>): void {
    super.attach(subscription);
    if (subscription.closed) return;
    const { node } = this;
    const isFirst = !node.publisher;
    // No write's queue may run before the new subscriber has its first value.
    graph.time++;
    graph.updates++;
    try {
      node.update();
      if (isFirst && this.size) {
        this.order = subscription.order;
        node.setPublisher(this);
        // Subscribing to the sources may have changed them, and has shown which have ended.
        node.update();
      }
    } finally {
      graph.updates--;
    }
    const { failure } = node;
    if (failure) this.reportFailure(failure);
    if (isFirst) this.completeIfEnded();
    this.deliverInitial(subscription, failure ? NONE : node.value, node.version);
    runPostponed();
  }

  /** Notifies the subscribers if the value has changed, and completes them if all sources have ended. */
  publish(): void {
    const { node } = this;
    if (node.publisher === undefined) return;
    node.update();
    const { failure } = node;
    // An outer write has yet to reach this property. Its earlier handlers may still remove the cause, or the subscribers.
    if (failure !== undefined && WriteQueue.isWaiting(this)) return;
    const hadFailed = node.flags & WAS_FAILING;
    node.flags &= ~WAS_FAILING;
    if (failure === undefined) this.publishValue(node.value, node.version);
    else this.reportFailure(failure);
    if (hadFailed || failure) failureWatchers.get(this)?.forEach(guarded);
    this.completeIfEnded();
  }

  override detach(subscription: HandlerSubscription<unknown>, key: unknown): void {
    super.detach(subscription, key);
    if (!this.size) this.node.setPublisher(undefined);
  }

  // A `#` method would add a hidden field to every cell.
  private completeIfEnded(): void {
    if ((this.node.flags & (OPEN | ENDED)) === ENDED) guarded(this.dispose.bind(this, undefined));
  }

  private reportFailure(failure: Failure): void {
    this.node.flags |= WAS_FAILING;
    if (!failure.isReported) routeError(failure.error);
    failure.isReported = true;
  }
}
