/*
 * The graph of derived properties, on the links of alien-signals.
 *
 * A node is *live* while it has subscribers, or a live node depends on it. Only live nodes are linked, so a source
 * doesn't keep an unused derived property from being collected. A write marks the live nodes that depend on it, and
 * queues those with subscribers. `flush` then has each queued node bring itself up to date and publish its value.
 */
import { createReactiveSystem, type Link, type ReactiveNode } from 'alien-signals/system';
import { callStack } from '../stream/call-stack.js';
import { batching } from './batch.js';
import { areEqual, NONE, type Equals } from './cell.js';
import { MUTABLE, QUEUED, WATCHING } from './flags.js';
import { StateEvent } from './state-event.js';

/** An error in place of a value. Dependent nodes share this object, so that the error is reported once. */
export interface Failure {
  readonly error: unknown;
  isReported?: true;
}

// V8 optimises a module's own constants, but loads an import on every use.
const isEqual = areEqual;

export const graph = {
  /** A logical clock. It advances with every write, every flush, and every read from outside the graph. */
  time: 0,
  /** The `time` of the latest write. */
  lastWrite: 0,
  /** How many updates are on the call stack. Nothing is published during one, as its node has no value yet. */
  depth: 0,
};

/** The nodes that have to publish, linked through `nextInQueue`. They are usually queued in their `order` already. */
const queue = { first: undefined as GraphNode | undefined, last: undefined as GraphNode | undefined, isSorted: true };
/** The nodes whose links are out of date. Working through a set, in place of recursing, allows chains of any length. */
const toRelink = /* @__PURE__ */ new Set<GraphNode>();
let linkVersion = 0;

// Only `checkDirty` calls `update`, and `Computation` explains why it does that job itself.
const system = /* @__PURE__ */ createReactiveSystem({
  update: () => true,
  notify: enqueue,
  unwatched: (node: GraphNode) => toRelink.add(node),
});

export abstract class GraphNode implements ReactiveNode {
  flags = MUTABLE;
  /** The last value. It is kept through a failure, because recovering to an equal value is no change. */
  value: unknown = NONE;
  failure: Failure | undefined;
  /** Grows by one whenever the value or the failure changes. */
  version = 0;
  subs: Link | undefined;
  subsTail: Link | undefined;
  deps: Link | undefined;
  depsTail: Link | undefined;
  /** Set while the node has subscribers. */
  observer: { publish(): void } | undefined;
  /** The `order` of the subscription that set `observer`. Nodes publish in this order. */
  order = 0;
  nextInQueue: GraphNode | undefined;
  readonly equals: Equals<unknown>;

  constructor(equals: Equals<unknown>, flags: number) {
    this.equals = equals;
    this.flags |= flags;
  }

  get isLive(): boolean {
    return !!(this.observer ?? this.subs);
  }

  /**
   * Call this before reading a node that has any of the flags in `MAYBE_STALE`. It returns whether the node's inputs
   * must be checked first. A source has no inputs: it fetches its value, and returns false.
   */
  abstract needsCheck(): boolean;

  /** Connects a live node to what it depends on, and disconnects any other. Only `relink` calls this. */
  abstract updateLinks(): void;

  /** Makes the node live and has it publish to `observer`, or undoes that. */
  observe(observer: GraphNode['observer']): void {
    this.observer = observer;
    this.flags = observer ? this.flags | WATCHING : this.flags & ~WATCHING;
    if (!this.subs) relink(this);
  }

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

  /** Marks the live nodes that depend on this one, and queues those with subscribers. */
  protected markDependents(): void {
    if (this.subs === undefined) return;
    system.propagate(this.subs, false);
    batching.current?.callbacks.add(flush);
  }

  /** Makes `inputs` the only nodes that this one is linked to. */
  protected linkTo(inputs: readonly GraphNode[]): void {
    this.depsTail = undefined;
    linkVersion++;
    for (const input of inputs) {
      if (!input.isLive) toRelink.add(input);
      system.link(input, this, linkVersion);
    }
    const last = this.depsTail as Link | undefined;
    for (let unused = last ? last.nextDep : this.deps; unused;) unused = system.unlink(unused);
  }
}

/** Updates the links of `node`, and of every node that becomes live or stops being live as a result. */
export function relink(node: GraphNode): void {
  for (const next of toRelink.add(node)) {
    toRelink.delete(next);
    next.updateLinks();
  }
}

export function enqueue(node: GraphNode): void {
  if (node.flags & QUEUED) return;
  node.flags |= QUEUED;
  append(node);
}

function append(node: GraphNode): void {
  const { last } = queue;
  queue.last = node;
  if (last === undefined) queue.first = node;
  else {
    last.nextInQueue = node;
    if (node.order < last.order) queue.isSorted = false;
  }
}

function sortQueue(): void {
  const nodes = [];
  for (let node = queue.first; node; node = node.nextInQueue) nodes.push(node);
  queue.last = undefined;
  for (const node of nodes.sort((a, b) => a.order - b.order)) {
    node.nextInQueue = undefined;
    append(node);
  }
  queue.isSorted = true;
}

/** Has the queued nodes publish. Inside a batch or an update, that waits for its end. */
export function flush(): void {
  flushAmong(undefined);
}

/** Like `flush`. It calls `beforeEach` with each node's `order`, so that handlers which subscribed earlier can run first. */
export function flushAmong(beforeEach: ((order: number) => void) | undefined): void {
  if (batching.current) return void batching.current.callbacks.add(flush);
  if (graph.depth) return;
  publishQueued(beforeEach);
  // A cycle drops the raise that would have flushed next. No handler is called until the cycle has ended, so this only
  // empties the queue. Otherwise the next write to any source would start the cycle again.
  if (queue.first !== undefined && callStack.cycle) publishQueued(undefined);
}

function publishQueued(beforeEach: ((order: number) => void) | undefined): void {
  if (!queue.isSorted) sortQueue();
  // A write by a handler starts a new queue. If it took over this one, each handler would run inside the one before.
  let next = queue.first;
  queue.first = queue.last = undefined;
  graph.time++;
  while (next !== undefined) {
    const node = next;
    next = node.nextInQueue;
    beforeEach?.(node.order);
    node.nextInQueue = undefined;
    node.flags &= ~QUEUED;
    node.observer?.publish();
  }
}

let lateFlush: StateEvent<void> | undefined;

/** Call this after an update, to flush what was written during it. `lastWrite` is the value from before the update. */
export function flushWritesSince(lastWrite: number): void {
  if (lastWrite === graph.lastWrite || graph.depth || !queue.first) return;
  // This goes through an event so that a `compute` which keeps writing its own source is reported as a cycle.
  if (!lateFlush) (lateFlush = new StateEvent('derive')).watch(flush);
  lateFlush.notify();
}
