/*
 * The graph of derived properties, on the links of alien-signals.
 *
 * A node is *live* while it has subscribers, or a live node depends on it. Only live nodes are linked, so a source
 * doesn't keep an unused derived property from being collected. A write marks the live nodes that depend on it, and
 * queues those with subscribers. `flush` then has each queued node publish its new value.
 */
import { createReactiveSystem, type Link, type ReactiveNode } from 'alien-signals/system';
import { batching } from './batch.js';
import type { Equals } from './cell.js';
import type { Outcome } from './outcome.js';
import { StateEvent } from './state-event.js';

// These are alien-signals' `ReactiveFlags`. It declares them as a const enum, which can't be imported.
const MUTABLE = 1;
const WATCHING = 2;
const PENDING = 32;

// The bits of `GraphNode.origins`.
/** A source that can still notify. */
export const OPEN = 1;
/** A source that has completed or failed. */
export const ENDED = 2;
/** A source such as a `BehaviorSubject`, whose value changes before the graph is notified. Every read checks it. */
export const POLLED = 4;

export const graph = {
  /** A logical clock. It advances with every write, and with every read from outside the graph. */
  time: 0,
  lastWrite: 0,
  /** How many updates are on the call stack. Nothing is published during one, as its node has no value yet. */
  depth: 0,
};

let queue: GraphNode[] = [];
let linkVersion = 0;
/** The nodes whose links are out of date. Working through a set, in place of recursing, allows chains of any length. */
const toRelink = /* @__PURE__ */ new Set<GraphNode>();

// `update` is for `checkDirty`, which isn't used: `Computation.update` explains why.
const system = /* @__PURE__ */ createReactiveSystem({
  update: () => true,
  notify: enqueue,
  unwatched: (node: GraphNode) => toRelink.add(node),
});

export abstract class GraphNode implements ReactiveNode {
  deps: Link | undefined;
  depsTail: Link | undefined;
  subs: Link | undefined;
  subsTail: Link | undefined;
  flags = MUTABLE;
  /** Which kinds of source the node depends on, directly or not. */
  origins = 0;
  /** Set while the node has subscribers. */
  observer: { publish(): void } | undefined;
  readonly equals: Equals<unknown>;

  constructor(equals: Equals<unknown>) {
    this.equals = equals;
  }

  get isLive(): boolean {
    return this.observer !== undefined || this.subs !== undefined;
  }

  /** Whether a write has marked the node since `unmark` was called. Writes mark only live nodes. */
  get isMarked(): boolean {
    return (this.flags & PENDING) !== 0;
  }

  /** Returns the current outcome, or `undefined` if the node needs an update first. A source never does. */
  abstract peek(): Outcome | undefined;

  /** Connects a live node to what it depends on, and disconnects any other. Only `relink` calls this. */
  abstract connect(): void;

  /** Marks this node and the live nodes that depend on it, and queues those with subscribers. */
  protected mark(): void {
    this.flags |= PENDING;
    if (this.flags & WATCHING) enqueue(this);
    if (!this.subs) return;
    system.propagate(this.subs, false);
    batching.current?.callbacks.add(flush);
  }

  protected unmark(): void {
    this.flags &= ~PENDING;
  }

  observe(observer: GraphNode['observer']): void {
    this.observer = observer;
    this.flags = observer ? this.flags | WATCHING : this.flags & ~WATCHING;
    relink(this);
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
    next.connect();
  }
}

function enqueue(node: GraphNode): void {
  // Without the flag, the node can't be queued twice.
  node.flags &= ~WATCHING;
  queue.push(node);
}

/** Has the queued nodes publish. Inside a batch or an update, that waits for its end. */
export function flush(): void {
  if (batching.current) return void batching.current.callbacks.add(flush);
  if (graph.depth || !queue.length) return;
  // A write by a handler flushes only the nodes that it queues. Otherwise each handler would run inside the one before.
  const nodes = queue;
  queue = [];
  graph.time++;
  for (const node of nodes) {
    if (!node.observer) continue;
    node.flags |= WATCHING;
    node.observer.publish();
  }
}

let lateFlush: StateEvent<void> | undefined;

/** Flushes the writes that were made during an update, if that update began at `lastWrite` and was the outermost. */
export function flushWritesSince(lastWrite: number): void {
  if (lastWrite === graph.lastWrite || graph.depth || !queue.length) return;
  // This goes through an event so that a `compute` which keeps writing its own source is reported as a cycle.
  if (!lateFlush) (lateFlush = new StateEvent('derive')).watch(flush);
  lateFlush.notify();
}
