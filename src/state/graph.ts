/*
 * The graph of derived properties. It has a node for each of them and for each of their sources, and an edge from each
 * node to each of its inputs.
 *
 * A write reaches the subscriber of a derived property in four steps:
 * 1. `StoredCell.set` stores the value, and calls `invalidate` on the cell's node (source-node.ts).
 * 2. That creates the write's `WriteQueue`, which follows the edges. It marks every dependent node as stale, and lists
 *    those that have subscribers (write-queue.ts). Nothing has been computed yet.
 * 3. The cell raises the change (state-event.ts). In that raise, the cell's own handlers and the listed properties take
 *    turns, in the order in which they subscribed.
 * 4. In its turn, a derived property brings its node up to date (computation.ts). If the value has changed, it notifies
 *    its subscribers (derived-cell.ts).
 *
 * A node is *active* while it has subscribers, or an active node depends on it. Only active nodes are linked into the
 * lists that a write follows, so a source doesn't keep an unused derived property from being collected. An inactive
 * node finds out from the clock whether anything has been written since it was last read.
 */
import { areEqual, NONE, type Equals } from './cell.js';

// V8 optimises a module's own constants, but loads an import on every use.
const isEqual = areEqual;

export const graph = {
  /** A logical clock. It advances with every write, every queue, and every read from outside the graph. */
  time: 0,
  /** The `time` of the latest write. */
  lastWrite: 0,
  /** How many updates are on the call stack. Nothing is published during one, as its node has no value yet. */
  updates: 0,
};

/** An error in place of a value. Dependent nodes share this object, so that the error is reported once. */
export interface Failure {
  readonly error: unknown;
  isReported?: true;
}

/** Says that `dependent` has read `input`. It is in the dependent's list of inputs and, while linked, in the input's. */
export interface Edge {
  readonly input: GraphNode;
  readonly dependent: GraphNode;
  /** The input's version when it was read, and its value or `Failure`. */
  version: number;
  seen: unknown;
  nextInput: Edge | undefined;
  nextDependent: Edge | undefined;
  /** Set exactly while the edge is linked. In a list's first edge, it is the last one. */
  previousDependent: Edge | undefined;
}

/** What publishes a node's values to subscribers. */
export interface Publisher {
  /** The `order` of the first subscription. It sets the property's turn among the subscribers of a source. */
  readonly order: number;
  publish(): void;
}

export abstract class GraphNode {
  flags = 0;
  /** The last value. It is kept through a failure, because recovering to an equal value is no change. */
  value: unknown = NONE;
  /** The node of a `Property` never fails, and so doesn't have this field. */
  declare failure?: Failure | undefined;
  /** Grows by one whenever the value or the failure changes. */
  version = 0;
  /** The start of the list of edges from active nodes. */
  firstDependent: Edge | undefined;
  /** The id of the `WriteQueue` that marked the node last. */
  markedBy = 0;
  /**
   * A queue reaches a node again when a batch writes to the same source many times. It then resumes after this edge,
   * because the earlier dependents are still marked. Otherwise each write would visit all the rows subscribed so far.
   */
  lastMarked: Edge | undefined;
  /** What was last passed to `get` for this node. Comparing it saves looking the node up. */
  argument: unknown = NONE;
  /** Set while the node has subscribers, which only that of a derived property can have. */
  declare publisher?: Publisher | undefined;
  abstract readonly equals: Equals<unknown>;

  get isActive(): boolean {
    return !!(this.publisher ?? this.firstDependent);
  }

  /**
   * Call this before reading a node that has any of the flags in `UNCHECKED`. It returns whether the node is now current.
   * A source fetches its value, and so always is. If a derived node isn't, the caller must check that node's inputs.
   */
  abstract refresh(): boolean;

  /** A source has this. It is called after the node has become active or inactive, to subscribe or unsubscribe. */
  updateSubscription?(): void;

  /** Stores a new value. If it equals the last one, the last one is kept. */
  protected succeed(value: unknown): void {
    const { equals, value: last } = this;
    if (last === NONE || !isEqual(equals, last, value)) this.value = value;
    else if (this.failure === undefined) return;
    this.failure = undefined;
    this.version++;
  }

  /** Stores an error. If it is the error of `known`, that object is reused, so that it isn't reported again. */
  protected fail(error: unknown, known?: Failure): void {
    const failure = known && Object.is(known.error, error) ? known : { error };
    if (failure !== this.failure) this.version++;
    this.failure = failure;
  }
}

export function createEdge(input: GraphNode, dependent: GraphNode, nextInput: Edge | undefined): Edge {
  const none = undefined;
  // `hasChanged` in computation.ts compares values if the edge is at least two versions behind, which -2 always is.
  return { input, dependent, version: -2, seen: NONE, nextInput, nextDependent: none, previousDependent: none };
}

/** Appends `edge` to its input's list, unless it is there. Returns whether that has made the input active. */
export function link(edge: Edge): boolean {
  if (edge.previousDependent) return false;
  const { input } = edge;
  const { firstDependent: first, isActive } = input;
  const last = (edge.previousDependent = first?.previousDependent ?? edge);
  if (first) first.previousDependent = last.nextDependent = edge;
  else input.firstDependent = edge;
  return !isActive;
}

/** Removes `edge` from its input's list, if it is there. Returns whether that has made the input inactive. */
export function unlink(edge: Edge): boolean {
  const { input, previousDependent: previous, nextDependent: next } = edge;
  if (!previous) return false;
  (next ?? input.firstDependent!).previousDependent = previous;
  const isFirst = edge === input.firstDependent;
  if (isFirst) input.firstDependent = next;
  else previous.nextDependent = next;
  if (edge === input.lastMarked) input.lastMarked = isFirst ? undefined : previous;
  edge.previousDependent = edge.nextDependent = undefined;
  return !input.isActive;
}
