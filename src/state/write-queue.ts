import type { Entry } from '../emitter/handler-list.js';
import { counter } from '../emitter/handler-subscription.js';
import { callStack } from '../stream/call-stack.js';
import { batching } from './batch.js';
import { findEnd } from './find-end.js';
import * as bits from './flags.js';
import { graph, type Edge, type GraphNode, type Publisher } from './graph.js';
import { StateEvent, type DerivedQueue } from './state-event.js';

// V8 optimises a module's own constants, but loads an import on every use.
const { STALE } = bits;
const stack = callStack;

/**
 * Suppose that one write affects 500 rows, and each row's subscriber writes to a source of the next row. Each row would
 * publish inside the one before, until that was taken for a cycle. So beyond this depth of raises, a property that is
 * also waiting in an outer queue is left to that queue.
 */
const MAX_NESTING = 100;

const NO_HANDLERS: readonly Entry<never>[] = [];
/** `running` is the innermost running queue. `spare` has run, and the next write reuses it, which saves allocating. */
const queues = { running: undefined as WriteQueue | undefined, spare: undefined as WriteQueue | undefined };
/** The edges that marking has put off until it has followed a deeper one. */
const laterEdges: (Edge | undefined)[] = [];
/** The queues of writes that a `compute` has made. They wait until it has returned, as its node has no value yet. */
const postponed: WriteQueue[] = [];
let afterUpdate: StateEvent<void> | undefined;

/**
 * Marks `node` and its dependents. Returns the queue for the caller to run, unless a batch will run it at its end.
 * @internal
 */
export function queueWrite(node: GraphNode, batch = batching.current): WriteQueue | undefined {
  const queue = (batch?.queue as WriteQueue | undefined) ?? queues.spare ?? new WriteQueue();
  queues.spare = undefined;
  queue.add(node);
  if (batch === undefined) return queue;
  if (!batch.queue) batch.callbacks.add(queue.run.bind(queue));
  batch.queue = queue;
}

/**
 * The subscribed derived properties that one write affects. A write by a handler gets a queue of its own, so it
 * notifies all that depends on it, and nothing else. The writes of a batch count as one, and share a queue.
 */
export class WriteQueue implements DerivedQueue {
  #id = ++graph.time;
  /** The publishers from index `#next` up to `#count` are waiting for their turn. */
  readonly #publishers: (Publisher | undefined)[] = [];
  #next = 0;
  #count = 0;
  #isSorted = true;
  /** Subscriptions with this `order` or a higher one were made after the write, and got its result when they began. */
  #madeAt = 0;
  /** The queue that this one interrupts while it runs. */
  #outer: WriteQueue | undefined;

  /** Marks `start` and the active nodes that depend on it. It loops in place of recursing, so chains can be long. */
  add(start: GraphNode): void {
    this.#madeAt = counter.subscriptions;
    for (let edge = this.#mark(start), later = 0; edge !== undefined;) {
      const next: Edge | undefined = edge.nextDependent;
      const deeper = this.#mark(edge.dependent);
      if (deeper !== undefined && next !== undefined) laterEdges[later++] = next;
      edge = deeper ?? next;
      if (edge !== undefined || later === 0) continue;
      edge = laterEdges[--later];
      laterEdges[later] = undefined;
    }
  }

  /** Marks one node. Returns the first edge to its dependents that this queue still has to follow. */
  #mark(node: GraphNode): Edge | undefined {
    const { firstDependent: first, publisher } = node;
    node.flags |= STALE;
    if (node.markedBy === this.#id) {
      const { lastMarked } = node;
      node.lastMarked = first?.previousDependent;
      return lastMarked === undefined ? first : lastMarked.nextDependent;
    }
    node.markedBy = this.#id;
    node.lastMarked = undefined;
    if (publisher === undefined) return first;
    if (this.#count > 0 && publisher.order < this.#publishers[this.#count - 1]!.order) this.#isSorted = false;
    this.#publishers[this.#count++] = publisher;
    return first;
  }

  /** Has each property publish in its turn, and calls the source's `handlers` in between. */
  run(handlers = NO_HANDLERS, callHandlers?: (from: number, to: number) => void): void {
    const { length } = handlers;
    if (graph.updates) {
      postponed.push(this);
      return callHandlers?.(0, length);
    }
    const publishers = this.#publishers;
    if (!this.#isSorted) {
      publishers.length = this.#count;
      publishers.sort((a, b) => a!.order - b!.order);
    }
    let called = 0;
    // Advancing the clock has subjects read again. It also gives the queue an unused id for its next write.
    this.#id = ++graph.time;
    this.#outer = queues.running;
    queues.running = this;
    try {
      while (this.#next < this.#count) {
        const publisher = publishers[this.#next]!;
        if (called < length && publisher.order < this.#madeAt) {
          const turn = findTurn(publisher, handlers, called, length);
          callHandlers!(called, turn);
          called = turn;
        }
        publishers[this.#next++] = undefined;
        if (stack.cycle !== undefined || publisher.order >= this.#madeAt) continue;
        if (stack.depth <= MAX_NESTING || !WriteQueue.isWaiting(publisher)) publisher.publish();
      }
    } finally {
      queues.running = this.#outer;
    }
    this.#next = this.#count = 0;
    this.#isSorted = true;
    this.#outer = undefined;
    queues.spare = this;
    if (called < length) callHandlers!(called, length);
  }

  /** Returns whether an outer write, whose subscriber is being called, has yet to give `publisher` its turn. */
  static isWaiting(publisher: Publisher): boolean {
    for (let queue = queues.running; queue; queue = queue.#outer) {
      const place = findEnd(queue.#next, queue.#count, (index) => queue.#publishers[index]!.order < publisher.order);
      if (queue.#publishers[place] === publisher) return true;
    }
    return false;
  }
}

/** Returns the index of the first handler that comes after a derived property, which has the default priority. */
function findTurn({ order }: Publisher, handlers: readonly Entry<never>[], from: number, to: number): number {
  return findEnd(from, to, (index) => {
    const { priority } = handlers[index]!;
    return priority === 0 ? handlers[index]!.order < order : priority === 'first' || priority > 0;
  });
}

/** Call this after an update. If that was the outermost one, it runs the queues that had to wait for it. */
export function runPostponed(): void {
  if (!postponed.length || graph.updates) return;
  // They go through an event so that a `compute` which keeps writing its own source is reported as a cycle.
  for (const queue of postponed.splice(0)) (afterUpdate ??= new StateEvent('derive')).notify(undefined, queue);
}
