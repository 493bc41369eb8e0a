import type { Equals } from './cell.js';
import { flushWritesSince, graph, GraphNode, POLLED, relink } from './graph.js';
import { isFailureOf, nextReading, unwrap, type Outcome, type Reading } from './outcome.js';
import { nodeOf } from './source-node.js';

const IDLE = -1;

/** The node of a derived property. It keeps the result of `compute`, and calls it again after an input has changed. */
export class Computation extends GraphNode {
  readonly #compute: (...args: unknown[]) => unknown;
  /** The argument of `compute`. It is `undefined` if the inputs are fixed, and `compute` takes their values. */
  readonly #get: ((source: unknown) => unknown) | undefined;
  readonly #inputs: GraphNode[];
  /** The outcome of each input, as of the last update. */
  readonly #seen: (Outcome | undefined)[];
  #outcome: Outcome | undefined;
  /** The last value is kept through a failure, since recovering to an equal value is no change. */
  #reading: Reading<unknown> | undefined;
  #mustRun = true;
  #mustRelink = false;
  #updatedAt = 0;
  /** During an update, the index of the input that is being checked or read. */
  #cursor = IDLE;
  /** During an update, the node that waits for this one. */
  #parent: Computation | undefined;

  /** @param inputs The fixed inputs. Without them, `compute` is called with a `get` function. */
  constructor(compute: (...args: unknown[]) => unknown, equals: Equals<unknown>, inputs?: GraphNode[]) {
    super(equals);
    this.#compute = compute;
    this.#inputs = inputs ?? [];
    this.#seen = this.#inputs.map(() => undefined);
    if (!inputs) this.#get = this.#createGet();
  }

  peek(): Outcome | undefined {
    if (this.#cursor !== IDLE) {
      return { error: new Error('The compute of a derived property must not read that property') };
    }
    const isCurrent =
      this.origins & POLLED
        ? this.#updatedAt === graph.time
        : this.#updatedAt >= graph.lastWrite || (!this.isMarked && this.isLive);
    return isCurrent && !this.#mustRun ? this.#outcome : undefined;
  }

  /**
   * Brings the node up to date, inputs first. It loops in place of recursing, so a chain can have any length.
   *
   * alien-signals' `checkDirty` does this job only for linked nodes, and takes a value that was changed and set back for
   * a change. Here a node without subscribers isn't linked, and each input is compared with what the node last saw.
   */
  update(): Outcome {
    const { lastWrite } = graph;
    let node: Computation | undefined = this.#begin(undefined);
    /** The outcome of the input at `node`'s cursor, once it is known. */
    let outcome: Outcome | undefined;
    graph.depth++;
    try {
      while (node) {
        const input: GraphNode | undefined = node.#inputs[node.#cursor];
        // With `get`, the inputs after a changed one may no longer be needed, so they must not be computed.
        if (!input || (node.#mustRun && node.#get)) {
          if (node.#mustRun) node.#run();
          outcome = node.#outcome;
          node = node.#finish();
        } else if ((outcome ??= input.peek())) {
          node.#compare(input, outcome);
          outcome = undefined;
        } else {
          node = (input as Computation).#begin(node);
        }
      }
    } finally {
      graph.depth--;
      // Only a stack overflow leaves nodes unfinished.
      for (; node; node = node.#parent) {
        node.#cursor = IDLE;
        node.#mustRun = true;
      }
    }
    flushWritesSince(lastWrite);
    return this.#outcome!;
  }

  connect(): void {
    const { isLive } = this;
    // A node that is linked and unmarked is current. Once it is unlinked, only this time can show that.
    if (this.deps && !this.isMarked) this.#updatedAt = Math.max(this.#updatedAt, graph.lastWrite);
    this.linkTo(isLive ? this.#inputs : []);
    if (isLive) this.#markIfOutdated();
  }

  /** Catches up with the writes that were made since the update began, when the links may not have existed. */
  #markIfOutdated(): void {
    if (this.#updatedAt < graph.lastWrite) this.mark();
  }

  #begin(parent: Computation | undefined): Computation {
    // The node is unmarked first, so that a write by `compute` marks it again.
    this.unmark();
    this.#updatedAt = graph.time;
    this.#parent = parent;
    this.#cursor = this.origins = 0;
    return this;
  }

  #compare(input: GraphNode, outcome: Outcome): void {
    const index = this.#cursor++;
    const before = this.#seen[index];
    this.origins |= input.origins;
    if (before === outcome) return;
    this.#seen[index] = outcome;
    this.#mustRun ||= hasChanged(input, before, outcome);
  }

  #run(): void {
    const compute = this.#compute;
    const get = this.#get;
    if (get) this.#cursor = this.origins = 0;
    try {
      const value = get ? compute(get) : callWithValues(compute, this.#seen as Outcome[]);
      this.#outcome = this.#reading = nextReading(this.#reading, value, this.equals);
    } catch (error) {
      this.#fail(error);
    }
    this.#mustRun = false;
  }

  #fail(error: unknown): void {
    // An error that came from an input keeps that input's `Failure`, so that it isn't reported again.
    this.#outcome = this.#seen.find((outcome) => isFailureOf(outcome, error)) ?? { error };
  }

  /** Ends the update of this node, and returns the node that waits for it. */
  #finish(): Computation | undefined {
    const parent = this.#parent;
    if (this.#cursor < this.#inputs.length) {
      this.#inputs.length = this.#seen.length = this.#cursor;
      this.#mustRelink = true;
    }
    this.#cursor = IDLE;
    this.#parent = undefined;
    if (this.#mustRelink && this.isLive) {
      this.#markIfOutdated();
      relink(this);
    }
    this.#mustRelink = false;
    return parent;
  }

  #createGet(): (source: unknown) => unknown {
    return (source) => {
      if (this.#cursor === IDLE) throw new Error('get must be called before the compute of a derived property returns');
      const input = nodeOf(source, 'The argument of get');
      const index = this.#cursor++;
      if (this.#inputs[index] !== input) {
        this.#inputs[index] = input;
        this.#seen[index] = undefined;
        this.#mustRelink = true;
      }
      const outcome = (this.#seen[index] = input.peek() ?? (input as Computation).update());
      this.origins |= input.origins;
      return unwrap(outcome);
    };
  }
}

/** Throws the first error among `outcomes`, if there is one. */
function callWithValues(compute: (...values: unknown[]) => unknown, outcomes: Outcome[]): unknown {
  // Most derived properties have one or two inputs, and need no array of values.
  if (outcomes.length === 1) return compute(unwrap(outcomes[0]!));
  if (outcomes.length === 2) return compute(unwrap(outcomes[0]!), unwrap(outcomes[1]!));
  return compute(...outcomes.map(unwrap));
}

/** Compares two different outcomes of `input`. */
function hasChanged({ equals }: GraphNode, before: Outcome | undefined, now: Outcome): boolean {
  if (!before || 'error' in before || 'error' in now || !Object.is(before.value, now.value)) return true;
  // Either the value was set back, or the input's `equals` counts an object that was changed in place as new.
  try {
    return !equals(before.value, now.value);
  } catch {
    // Computing again is always safe, and an error here would leave the update unfinished.
    return true;
  }
}
