import { Observable } from 'rxjs';
import { createActivation } from '../emitter/activation.js';
import { ignore } from '../emitter/handler-list.js';
import { hasMethods, refuse } from '../errors/arguments.js';
import { Sink } from '../stream/sink.js';
import type { Batch } from './batch.js';
import type { Equals, SourceCell } from './cell.js';
import { ENDED, OPEN, POLLED, STALE } from './flags.js';
import { graph, GraphNode } from './graph.js';
import { CELL, ReadonlyProperty } from './readonly-property.js';
import { hasValue, type ValueSource } from './value-source.js';
import { queueWrite, type WriteQueue } from './write-queue.js';

/** Returns the node of a property or a subject. `name` is the argument's name, for the error if it is neither. */
export function nodeOf(source: unknown, name: string): GraphNode {
  if (source instanceof ReadonlyProperty) {
    // The cell of a derived property has its node from the start.
    const cell = source[CELL] as SourceCell<unknown> & { node: PropertyNode | undefined };
    return (cell.node ??= new PropertyNode(cell));
  }
  if (!hasMethods(source, 'subscribe', 'pipe') || !hasValue(source as Observable<unknown>)) {
    refuse(name, 'a Property or a BehaviorSubject', source);
  }
  const subject = source as ValueSource<unknown>;
  if (!subjectNodes.has(subject)) subjectNodes.set(subject, new SubjectNode(subject));
  return subjectNodes.get(subject)!;
}

const subjectNodes = /* @__PURE__ */ new WeakMap<object, GraphNode>();

/** A node that depends on nothing. Writes enter the graph here. */
abstract class SourceNode extends GraphNode {
  /** Records that the source has completed. Dependent properties may have to complete too, so this counts as a write. */
  complete(): WriteQueue | undefined {
    this.flags = (this.flags & ~OPEN) | ENDED;
    return this.recordWrite();
  }

  protected recordWrite(batch?: Batch): WriteQueue | undefined {
    graph.lastWrite = ++graph.time;
    return this.firstDependent && queueWrite(this, batch);
  }
}

/** The node of a `Property` or of `list.items`. The cell calls it on each write, so it needs no subscription. */
class PropertyNode extends SourceNode {
  readonly #cell: SourceCell<unknown>;
  declare private activation?: () => void;

  constructor(cell: SourceCell<unknown>) {
    super();
    this.flags = STALE | ((cell.listEvent ?? cell).disposed ? ENDED : OPEN);
    this.#cell = cell;
  }

  get equals(): Equals<unknown> {
    return this.#cell.equals;
  }

  refresh(): boolean {
    this.value = this.#cell.value;
    this.flags &= ~STALE;
    return true;
  }

  invalidate(batch?: object): WriteQueue | undefined {
    this.value = undefined;
    this.flags |= STALE;
    this.version++;
    return this.recordWrite(batch as Batch | undefined);
  }

  /** A cell that works only while it has subscribers, as a live value does, gets one that stands for the graph. */
  override updateSubscription(): void {
    if (!this.#cell.features?.activation) return;
    this.activation ??= createActivation(this.#cell.watch.bind(this.#cell, ignore), () => this.isActive);
    this.activation();
  }
}

/** The node of a `BehaviorSubject`, or of any other Observable with a `value`. It subscribes only while it is active. */
class SubjectNode extends SourceNode {
  readonly equals = Object.is;
  override flags = OPEN | POLLED;
  override updateSubscription = createActivation(this.#subscribe.bind(this), () => this.isActive);
  readonly #subject: ValueSource<unknown>;

  constructor(subject: ValueSource<unknown>) {
    super();
    this.#subject = subject;
  }

  refresh(): boolean {
    try {
      this.succeed(this.#subject.value);
    } catch (error) {
      // A subject that has failed throws from `value`, which is how its error comes to be reported.
      this.fail(error, this.failure);
    }
    return true;
  }

  #subscribe(): () => void {
    const { version } = this;
    let isSubscribing = true;
    const next = (): void => {
      // A subject emits its current value during `subscribe`, and that is no write.
      if (isSubscribing && this.refresh() && this.version === version) return;
      this.recordWrite()?.run();
    };
    const ended = (): void => this.complete()?.run();
    const sink = new Sink({ next, error: ended, complete: ended });
    // The wrapper passes an error that `subscribe` throws to the sink.
    new Observable((subscriber) => this.#subject.subscribe(subscriber)).subscribe(sink);
    isSubscribing = false;
    return () => {
      // The next subscription shows whether the source has ended.
      this.flags = (this.flags & ~ENDED) | OPEN;
      sink.dispose();
    };
  }
}
