import { attemptAll } from '../errors/attempt.js';
import { guarded } from '../errors/report.js';
import type { Equals } from './cell.js';
import * as bits from './flags.js';
import { createEdge, graph, GraphNode, link, unlink, type Edge, type Failure, type Publisher } from './graph.js';
import { nodeOf } from './source-node.js';
import { queueWrite, runPostponed } from './write-queue.js';

// V8 optimises a module's own constants, but loads an import on every use, which would slow an update by a sixth.
const { FROM_SOURCES, MUST_RECOMPUTE, NEW_INPUTS, POLLED, STALE, UNCHECKED, UNLINKED, UPDATING, USES_GET } = bits;

/** `node` is the computation that `get` adds inputs to. */
const tracking: { node: Computation | undefined } = { node: undefined };

/**
 * The node of a derived property. It keeps the result of `compute`, and calls it again after an input has changed.
 * Its methods avoid `#`, which would add a hidden field to every node.
 */
export class Computation extends GraphNode {
  override failure: Failure | undefined = undefined;
  override publisher: Publisher | undefined = undefined;
  /** The start of the list of inputs. It has the name of an edge's field, so that the start is no special case. */
  nextInput: Edge | undefined;
  readonly equals: Equals<unknown>;
  readonly #compute: (...args: unknown[]) => unknown;
  /** The `graph.time` at which the node was last known to be current. */
  #updatedAt = 0;
  /**
   * While the inputs are checked, this is the edge from the node that waits for this one. While `compute` runs, it is
   * the edge that `get` read last.
   */
  #cursor: Edge | undefined;
  /** During an update, this is the failure of an input, which the node shares if `compute` throws that error. */
  #inputFailure: Failure | undefined;

  /** @param inputs The fixed inputs. Without them, `compute` is called with a `get` function. */
  constructor(compute: (...args: unknown[]) => unknown, equals: Equals<unknown>, inputs?: GraphNode[]) {
    super();
    this.equals = equals;
    this.flags = UNLINKED | MUST_RECOMPUTE | (inputs ? 0 : USES_GET);
    this.#compute = compute;
    this.nextInput = inputs?.reduceRight<Edge | undefined>((next, input) => createEdge(input, this, next), undefined);
  }

  /** Brings the node up to date. */
  update(): void {
    if (!(this.flags & UNCHECKED) || this.refresh()) return;
    const { lastWrite } = graph;
    graph.updates++;
    try {
      if (this.checkInputs()) this.recompute();
    } finally {
      graph.updates--;
    }
    if (lastWrite !== graph.lastWrite) runPostponed();
  }

  /**
   * Returns false if an input may have changed since the last update.
   * A node that is updating already has read itself. For that node, this stores an error and returns true.
   */
  refresh(): boolean {
    const { flags } = this;
    if (flags & UPDATING) {
      this.flags |= MUST_RECOMPUTE;
      this.fail(new Error('The compute of a derived property must not read that property'));
      return true;
    }
    if (flags & (STALE | MUST_RECOMPUTE)) return false;
    // A polled source can change without a recorded write, so any advance of the clock calls for a check.
    return this.#updatedAt >= (flags & POLLED ? graph.time : graph.lastWrite);
  }

  /**
   * Brings the inputs up to date, and returns whether one has changed. Written with recursion, it would be:
   *
   *     for (const edge of edges) {
   *       if (!edge.input.refresh() && edge.input.checkInputs()) edge.input.recompute();
   *       if (hasChanged(edge)) mustRecompute = true;
   *     }
   *
   * It loops instead, so that a chain can have any length. `node` is the one being checked, and `#cursor` leads back up.
   */
  private checkInputs(): boolean {
    let node = this.beginUpdate();
    let edge = node.nextInput;
    try {
      for (;;) {
        // With `get`, the inputs after a changed one may no longer be needed, so they must not be computed.
        if (edge === undefined || (node.flags & (MUST_RECOMPUTE | USES_GET)) === (MUST_RECOMPUTE | USES_GET)) {
          node.flags &= ~UPDATING;
          if (node === this) return !!(node.flags & MUST_RECOMPUTE);
          edge = node.#cursor!;
          const input = node;
          input.#cursor = undefined;
          node = edge.dependent as Computation;
          if (input.flags & MUST_RECOMPUTE) input.recompute();
        } else if (edge.input.flags & UNCHECKED && !edge.input.refresh()) {
          node = (edge.input as Computation).beginUpdate();
          node.#cursor = edge;
          edge = node.nextInput;
          continue;
        }
        if (hasChanged(edge)) {
          node.flags |= MUST_RECOMPUTE;
          // The first branch of the loop now finishes this node.
          if (node.flags & USES_GET) continue;
        }
        node.record(edge);
        if (edge.input.failure !== undefined) node.#inputFailure ??= edge.input.failure;
        edge = edge.nextInput;
      }
    } catch (stackOverflow) {
      for (; ; node = node.#cursor!.dependent as Computation) {
        node.flags = (node.flags & ~UPDATING) | MUST_RECOMPUTE;
        if (node === this) throw stackOverflow;
      }
    }
  }

  private beginUpdate(): Computation {
    // `STALE` is cleared first, so that a write by `compute` marks the node again.
    this.flags = (this.flags & ~(STALE | FROM_SOURCES)) | UPDATING;
    this.#updatedAt = graph.time;
    this.#inputFailure = undefined;
    return this;
  }

  /** Records that the node has read the current state of an input. */
  private record(edge: Edge): void {
    const { input } = edge;
    edge.version = input.version;
    edge.seen = input.failure ?? input.value;
    this.flags |= input.flags & FROM_SOURCES;
    // This node is no longer marked, so a batch that writes again must not resume past its edge.
    if (edge.previousDependent !== undefined) input.lastMarked = undefined;
  }

  /** Calls `compute`, and stores its result or its error. */
  private recompute(): void {
    const compute = this.#compute;
    const outer = tracking.node;
    this.flags |= UPDATING;
    try {
      if (this.flags & USES_GET) {
        tracking.node = this;
        this.#cursor = undefined;
        this.succeed(compute(Computation.#get));
      } else {
        this.succeed(this.computeFromValues());
      }
    } catch (error) {
      // These are restored first, because `fail` can overflow the stack again.
      tracking.node = outer;
      this.flags &= ~UPDATING;
      this.fail(error, this.#inputFailure);
    }
    this.flags &= ~(MUST_RECOMPUTE | UPDATING);
    if (!(this.flags & USES_GET)) return;
    tracking.node = outer;
    if (this.flags & NEW_INPUTS || this.nextUnread() !== undefined) this.settleInputs();
  }

  private computeFromValues(): unknown {
    if (this.#inputFailure !== undefined) throw this.#inputFailure.error;
    const compute = this.#compute;
    const first = this.nextInput;
    // Most derived properties have one or two inputs, and need no array of values.
    if (first !== undefined && first.nextInput?.nextInput === undefined) {
      return first.nextInput === undefined ? compute(first.seen) : compute(first.seen, first.nextInput.seen);
    }
    let count = 0;
    for (let edge = first; edge !== undefined; edge = edge.nextInput) count++;
    const values = new Array<unknown>(count);
    for (let edge = first, index = 0; edge !== undefined; edge = edge.nextInput) values[index++] = edge.seen;
    return compute(...values);
  }

  /** The argument of `compute`. All nodes share this function, so that V8 can inline it into the caller. */
  static #get(this: void, source: unknown): unknown {
    const { node } = tracking;
    if (node === undefined) throw new Error('get must not be called after its compute has returned');
    // The edges of the last run are reused while they match.
    let edge = node.nextUnread();
    if (edge === undefined || edge.input.argument !== source) edge = node.findEdge(source);
    const input = (node.#cursor = edge).input as Computation;
    // The first read of a chain recurses through here, so this avoids the stack frame of `update`.
    if (input.flags & UNCHECKED && !input.refresh() && input.checkInputs()) input.recompute();
    node.record(edge);
    if (input.failure === undefined) return input.value;
    throw (node.#inputFailure = input.failure).error;
  }

  private nextUnread(): Edge | undefined {
    return this.#cursor === undefined ? this.nextInput : this.#cursor.nextInput;
  }

  private findEdge(source: unknown): Edge {
    const last = this.#cursor ?? this;
    const input = nodeOf(source, 'The argument of get');
    input.argument = source;
    if (last.nextInput?.input === input) return last.nextInput;
    this.flags |= NEW_INPUTS;
    return (last.nextInput = createEdge(input, this, last.nextInput));
  }

  /** After a run with `get`, drops the edges that it didn't read, and links the new ones. */
  private settleInputs(): void {
    const unread = this.nextUnread();
    (this.#cursor ?? this).nextInput = undefined;
    this.flags &= ~NEW_INPUTS;
    if (this.isActive) guarded(() => this.relink(unread));
  }

  /** Has the node publish through `publisher`, or no longer. That can make it active or inactive. */
  setPublisher(publisher: Publisher | undefined): void {
    this.publisher = publisher;
    // If a batch has marked the node before, its queue didn't list it then.
    this.markedBy = 0;
    if (!this.firstDependent) this.relink();
  }

  /** Updates the links of this node, and of every node that becomes active or inactive as a result. */
  private relink(dropped?: Edge): void {
    const switched: GraphNode[] = [];
    this.linkInputs(switched);
    for (let edge = dropped; edge; edge = edge.nextInput) if (unlink(edge)) switched.push(edge.input);
    for (const node of switched) if (node instanceof Computation) node.linkInputs(switched);
    // A write during the node's last update didn't mark it if the edge had no link yet.
    if (this.isActive && this.#updatedAt < graph.lastWrite) queueWrite(this)?.run();
    // This comes last because it runs the app's code, which may write or subscribe.
    attemptAll(switched, (node) => node.updateSubscription?.());
  }

  /** Links the node's edges if it is active, and otherwise unlinks them. Lists the inputs that this switches. */
  private linkInputs(switched: GraphNode[]): void {
    const { isActive } = this;
    // Writes mark a linked node, so an unmarked one is up to date. The clock must record that before it is unlinked.
    if (!isActive && !(this.flags & (STALE | UNLINKED))) this.#updatedAt = Math.max(this.#updatedAt, graph.lastWrite);
    this.flags = isActive ? this.flags & ~UNLINKED : this.flags | UNLINKED;
    if (this.#updatedAt < graph.lastWrite) this.flags |= STALE;
    for (let edge = this.nextInput; edge; edge = edge.nextInput) {
      if (isActive ? link(edge) : unlink(edge)) switched.push(edge.input);
    }
  }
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
