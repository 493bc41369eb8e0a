import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { guarded } from '../errors/report.js';
import { routeError } from '../stream/call-stack.js';
import { NONE } from './cell.js';
import type { Computation } from './computation.js';
import { ComputedCell } from './computed-cell.js';
import { ENDED, OPEN } from './flags.js';
import { flushWritesSince, graph, type Failure } from './graph.js';

/** The cell behind a derived property. It publishes the results of a `Computation` to subscribers. */
export class DerivedCell extends ComputedCell<unknown> {
  readonly node: Computation;
  /** The callbacks of `watchFailure`. */
  failureWatchers: Set<() => void> | undefined;
  /** Whether a subscriber may have found the property failing since it last published a value. */
  #hasFailed = false;

  constructor(node: Computation, name: string | undefined) {
    super(node.equals, name);
    this.node = node;
  }

  get value(): unknown {
    // A subject may have changed since the last read from outside the graph.
    if (!graph.depth) graph.time++;
    const { node } = this;
    node.update();
    if (node.failure !== undefined) throw node.failure.error;
    return node.value;
  }

  override attach(subscription: HandlerSubscription<unknown>): void {
    super.attach(subscription);
    if (subscription.closed) return;
    const { node } = this;
    const { lastWrite } = graph;
    const isFirst = !node.observer;
    // No flush may run before the new subscriber has its first value.
    graph.time++;
    graph.depth++;
    try {
      node.update();
      if (isFirst && this.size) {
        node.order = subscription.order;
        node.observe(this);
        // Subscribing to the sources has shown which of them have ended.
        node.update();
      }
    } finally {
      graph.depth--;
    }
    const { failure } = node;
    if (failure) this.#report(failure);
    if (isFirst) this.#completeIfEnded();
    this.deliverInitial(subscription, failure ? NONE : node.value, node.version);
    flushWritesSince(lastWrite);
  }

  /** Notifies the subscribers if the value has changed, and completes them if all sources have ended. */
  publish(): void {
    const { node } = this;
    node.update();
    const { failure } = node;
    const hadFailed = this.#hasFailed;
    this.#hasFailed = false;
    if (failure === undefined) this.publishValue(node.value, node.version);
    else this.#report(failure);
    if (hadFailed || failure) this.failureWatchers?.forEach(guarded);
    this.#completeIfEnded();
  }

  protected deactivate(): void {
    this.node.observe(undefined);
  }

  #completeIfEnded(): void {
    if ((this.node.flags & (OPEN | ENDED)) === ENDED) guarded(this.dispose.bind(this));
  }

  #report(failure: Failure): void {
    this.#hasFailed = true;
    if (!failure.isReported) routeError(failure.error);
    failure.isReported = true;
  }
}
