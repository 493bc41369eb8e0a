import { NONE, type Equals } from './cell.js';
import * as bits from './flags.js';
import { enqueue, flushWritesSince, graph, GraphNode, relink, type Failure } from './graph.js';
import { nodeOf } from './source-node.js';

// V8 optimises a module's own constants, but loads an import on every use, which would slow an update by a sixth.
// flags.ts explains each of these.
const { FROM_SOURCES, MAYBE_STALE, NEW_INPUTS, MUST_RECOMPUTE, PENDING, POLLED, UNLINKED, UPDATING, USES_GET } = bits;

/** `node` is the computation that `get` adds inputs to. */
const tracking: { node: Computation | undefined } = { node: undefined };

/** One input of a computation, and what the computation last saw of it. */
interface Edge {
  readonly input: GraphNode;
  /** What was passed to `get`. Comparing it saves looking up `input` on the next run. */
  readonly argument: unknown;
  version: number;
  /** The input's value, or its `Failure`. */
  seen: unknown;
  next: Edge | undefined;
}

/**
 * The node of a derived property. It keeps the result of `compute`, and calls it again after an input has changed.
 *
 * A node refers to its inputs in two ways:
 * - A *link* belongs to alien-signals, and lets a write mark the node. It exists only while the node is *live*: while
 *   it has subscribers, or a live node depends on it.
 * - An *edge* records an input and the value that the node last saw. It always exists.
 *
 * The node finds changed inputs through its edges. alien-signals' `checkDirty` can't do that job, because it needs
 * links, and because it counts a value that was changed and set back as changed.
 */
export class Computation extends GraphNode {
  readonly #compute: (...args: unknown[]) => unknown;
  #edges: Edge | undefined;
  /** The `graph.time` at which the node was last known to be current. */
  #updatedAt = 0;
  // The remaining fields are used only during an update.
  /** The edge that was checked or read last. */
  #cursor: Edge | undefined;
  /** The node that waits for this one to be checked. */
  #parent: Computation | undefined;
  /** The failure of an input, which this node shares if `compute` throws that error. */
  #inputFailure: Failure | undefined;

  /** @param inputs The fixed inputs. Without them, `compute` is called with a `get` function. */
  constructor(compute: (...args: unknown[]) => unknown, equals: Equals<unknown>, inputs?: GraphNode[]) {
    super(equals, MUST_RECOMPUTE | UNLINKED | (inputs ? 0 : USES_GET));
    this.#compute = compute;
    this.#edges = inputs?.reduceRight<Edge | undefined>((next, input) => createEdge(input, undefined, next), undefined);
  }

  /** Brings the node up to date. */
  update(): void {
    if (!(this.flags & MAYBE_STALE && this.needsCheck())) return;
    const { lastWrite } = graph;
    graph.depth++;
    try {
      this.#checkInputs();
      this.#finishUpdate();
    } catch (stackOverflow) {
      this.flags = (this.flags & ~UPDATING) | MUST_RECOMPUTE;
      throw stackOverflow;
    } finally {
      graph.depth--;
    }
    if (lastWrite !== graph.lastWrite) flushWritesSince(lastWrite);
  }

  /**
   * Returns whether an input may have changed since the last update.
   * A node that is updating already has read itself. For that node, this stores an error and returns false.
   */
  needsCheck(): boolean {
    const { flags } = this;
    if (flags & UPDATING) {
      this.flags |= MUST_RECOMPUTE;
      this.fail(new Error('The compute of a derived property must not read that property'));
      return false;
    }
    if (flags & (PENDING | MUST_RECOMPUTE)) return true;
    // A polled source can change without a recorded write, so any advance of the clock calls for a check.
    return this.#updatedAt < (flags & POLLED ? graph.time : graph.lastWrite);
  }

  updateLinks(): void {
    // Writes mark a linked node, so an unmarked one is up to date. `#updatedAt` must record that before it is unlinked.
    if (!(this.flags & (UNLINKED | PENDING))) this.#updatedAt = Math.max(this.#updatedAt, graph.lastWrite);
    const inputs = [];
    if (this.isLive) {
      for (let edge = this.#edges; edge; edge = edge.next) inputs.push(edge.input);
      this.flags &= ~UNLINKED;
      this.#markIfOutdated();
    } else {
      this.flags |= UNLINKED;
    }
    this.linkTo(inputs);
  }

  /** Marks the node if anything was written since its last update began, because it may have had no links then. */
  #markIfOutdated(): void {
    if (this.#updatedAt >= graph.lastWrite) return;
    this.flags |= PENDING;
    if (this.observer) enqueue(this);
    this.markDependents();
  }

  /**
   * Begins an update: brings the inputs up to date, and sets `MUST_RECOMPUTE` if one has changed. It loops in place of
   * recursing, so a chain can have any length.
   */
  #checkInputs(): void {
    let node = this.#beginUpdate(undefined);
    let edge = node.#edges;
    try {
      for (;;) {
        // With `get`, the inputs after a changed one may no longer be needed, so they must not be computed.
        if (edge === undefined || (node.flags & (MUST_RECOMPUTE | USES_GET)) === (MUST_RECOMPUTE | USES_GET)) {
          const parent = node.#parent;
          if (parent === undefined) return;
          node.#finishUpdate();
          node = parent;
          edge = node.#cursor!;
        } else if (edge.input.flags & MAYBE_STALE && edge.input.needsCheck()) {
          node.#cursor = edge;
          node = (edge.input as Computation).#beginUpdate(node);
          edge = node.#edges;
          continue;
        }
        if (hasChanged(edge)) {
          node.flags |= MUST_RECOMPUTE;
          // The first branch of the loop now finishes this node.
          if (node.flags & USES_GET) continue;
        }
        node.#record(edge);
        if (edge.input.failure !== undefined) node.#inputFailure ??= edge.input.failure;
        edge = edge.next;
      }
    } catch (stackOverflow) {
      for (; node.#parent; node = node.#parent) node.flags = (node.flags & ~UPDATING) | MUST_RECOMPUTE;
      throw stackOverflow;
    }
  }

  #beginUpdate(parent: Computation | undefined): Computation {
    // `PENDING` is cleared first, so that a write by `compute` marks the node again.
    this.flags = (this.flags & ~(PENDING | FROM_SOURCES)) | UPDATING;
    this.#updatedAt = graph.time;
    this.#parent = parent;
    return this;
  }

  /** Records the current state of an input. */
  #record(edge: Edge): void {
    const { input } = edge;
    edge.version = input.version;
    edge.seen = input.failure ?? input.value;
    this.flags |= input.flags & FROM_SOURCES;
  }

  /** Calls `compute` if an input has changed. */
  #finishUpdate(): void {
    if (this.flags & MUST_RECOMPUTE) {
      const compute = this.#compute;
      const outer = tracking.node;
      try {
        if (this.flags & USES_GET) {
          tracking.node = this;
          this.#cursor = undefined;
          this.succeed(compute(Computation.#get));
        } else {
          this.succeed(this.#computeFromValues());
        }
      } catch (error) {
        tracking.node = outer;
        this.fail(error, this.#inputFailure);
      }
      if (this.flags & USES_GET) {
        tracking.node = outer;
        this.#settleInputs();
      }
    }
    this.flags &= ~(MUST_RECOMPUTE | UPDATING | NEW_INPUTS);
    this.#parent = this.#inputFailure = undefined;
  }

  #computeFromValues(): unknown {
    if (this.#inputFailure !== undefined) throw this.#inputFailure.error;
    const compute = this.#compute;
    const first = this.#edges;
    // Most derived properties have one or two inputs, and need no array of values.
    if (first !== undefined) {
      if (first.next === undefined) return compute(first.seen);
      if (first.next.next === undefined) return compute(first.seen, first.next.seen);
    }
    const values = [];
    for (let edge = first; edge !== undefined; edge = edge.next) values.push(edge.seen);
    return compute(...values);
  }

  /** The argument of `compute`. All nodes share this function, so that V8 can inline it into the caller. */
  static #get(this: void, source: unknown): unknown {
    const node = tracking.node;
    if (node === undefined) throw new Error('get must not be called after its compute has returned');
    const edge = node.#nextEdge(source);
    const input = edge.input as Computation;
    if (input.flags & MAYBE_STALE && input.needsCheck()) {
      // This is `update` written out. The first read of a chain recurses through here, so each stack frame counts.
      try {
        input.#checkInputs();
        input.#finishUpdate();
      } catch (stackOverflow) {
        input.flags = (input.flags & ~UPDATING) | MUST_RECOMPUTE;
        throw stackOverflow;
      }
    }
    node.#record(edge);
    if (input.failure === undefined) return input.value;
    throw (node.#inputFailure = input.failure).error;
  }

  /** Advances the cursor to an edge for `source`. The edges of the last run are reused while they match. */
  #nextEdge(source: unknown): Edge {
    const last = this.#cursor;
    let edge = last === undefined ? this.#edges : last.next;
    if (edge === undefined || edge.argument !== source) {
      edge = createEdge(nodeOf(source, 'The argument of get'), source, undefined);
      this.#setEdgeAfter(last, edge);
    }
    return (this.#cursor = edge);
  }

  /** After a run with `get`, drops the edges that weren't read, and updates the links to match. */
  #settleInputs(): void {
    const last = this.#cursor;
    if ((last === undefined ? this.#edges : last.next) !== undefined) this.#setEdgeAfter(last, undefined);
    if (!(this.flags & NEW_INPUTS) || !this.isLive) return;
    this.#markIfOutdated();
    relink(this);
  }

  #setEdgeAfter(last: Edge | undefined, edge: Edge | undefined): void {
    if (last) last.next = edge;
    else this.#edges = edge;
    this.flags |= NEW_INPUTS;
  }
}

function createEdge(input: GraphNode, argument: unknown, next: Edge | undefined): Edge {
  // `hasChanged` compares values if the edge is at least two versions behind, which -2 always is.
  return { input, argument, version: -2, seen: NONE, next };
}

/** Returns whether the input differs from what the edge last saw. */
function hasChanged({ input, version, seen }: Edge): boolean {
  const steps = input.version - version;
  if (steps === 0) return false;
  if (steps === 1) return true;
  // After several changes, the input may be back where it was.
  const { equals, failure, value } = input;
  if (!Object.is(seen, failure ?? value)) return true;
  try {
    // It is the same object, but a custom `equals` may report it as changed in place.
    return !failure && !equals(seen, value);
  } catch {
    // Computing again is always safe.
    return true;
  }
}
