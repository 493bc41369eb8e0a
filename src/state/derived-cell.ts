import { guarded } from '../errors/report.js';
import { routeError } from '../stream/call-stack.js';
import type { Computation } from './computation.js';
import { ComputedCell } from './computed-cell.js';
import { ENDED, flushWritesSince, graph, OPEN } from './graph.js';
import { unwrap, type Failure, type Outcome, type Reading } from './outcome.js';

/** The cell behind a derived property. It publishes the outcomes of a `Computation` to subscribers. */
export class DerivedCell extends ComputedCell<unknown> {
  readonly node: Computation;
  /** The callbacks of `watchFailure`. */
  failureWatchers: Set<() => void> | undefined;
  #published: Outcome | undefined;

  constructor(node: Computation, name: string | undefined) {
    super(node.equals, name);
    this.node = node;
  }

  get value(): unknown {
    return unwrap(this.#read());
  }

  /** Notifies the subscribers if the value has changed, and completes them if all sources have ended. */
  publish(): void {
    const { node } = this;
    const outcome = node.peek() ?? node.update();
    const last = this.#published;
    if (outcome !== last) {
      this.#published = outcome;
      const hasFailed = 'error' in outcome;
      if (hasFailed) reportOnce(outcome);
      else this.owner.notify(outcome);
      if (this.failureWatchers && (hasFailed || !last || 'error' in last)) this.failureWatchers.forEach(guarded);
    }
    this.#completeIfEnded();
  }

  protected readInitial(): Reading<unknown> | undefined {
    const outcome = this.#read();
    // If the published outcome comes back before the next flush, it will be new to this subscriber.
    if (outcome !== this.#published) this.#published = undefined;
    if (!('error' in outcome)) return outcome;
    reportOnce(outcome);
  }

  protected activate(): () => void {
    const { node } = this;
    // The first read finds the inputs, and subscribing to them shows which have ended.
    this.#read();
    const { lastWrite } = graph;
    graph.depth++;
    try {
      node.observe(this);
      this.#published = this.#read();
    } finally {
      graph.depth--;
    }
    if ('error' in this.#published) reportOnce(this.#published);
    this.#completeIfEnded();
    flushWritesSince(lastWrite);
    return () => node.observe(undefined);
  }

  #completeIfEnded(): void {
    if ((this.node.origins & (OPEN | ENDED)) === ENDED) guarded(this.owner.dispose.bind(this.owner));
  }

  #read(): Outcome {
    // A subject may have changed since the last read from outside the graph.
    if (!graph.depth) graph.time++;
    return this.node.peek() ?? this.node.update();
  }
}

function reportOnce(failure: Failure): void {
  if (!failure.isReported) routeError(failure.error);
  failure.isReported = true;
}
