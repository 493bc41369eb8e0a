import { defer, type Observable, type Unsubscribable } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { Sink } from '../stream/sink.js';
import type { SourceCell } from './cell.js';
import { ENDED, flush, graph, GraphNode, OPEN, POLLED } from './graph.js';
import { isFailureOf, nextReading, VERSION, type Outcome } from './outcome.js';
import { CELL, ReadonlyProperty } from './readonly-property.js';
import { hasValue, type ValueSource } from './value-source.js';

/** Returns the node of a property or a subject. `name` is the argument's name, for the error if it is neither. */
export function nodeOf(source: unknown, name: string): GraphNode {
  if (source instanceof ReadonlyProperty) {
    // The cell of a derived property has its node from the start.
    const cell = source[CELL] as SourceCell<unknown> & { node: CellNode | undefined };
    return (cell.node ??= new CellNode(cell));
  }
  if (!hasMethods(source, 'subscribe', 'pipe') || !hasValue(source as Observable<unknown>)) {
    refuse(name, 'a Property or a BehaviorSubject', source);
  }
  const subject = source as ValueSource<unknown>;
  if (!subjectNodes.has(subject)) subjectNodes.set(subject, new SubjectNode(subject));
  return subjectNodes.get(subject)!;
}

const subjectNodes = /* @__PURE__ */ new WeakMap<object, GraphNode>();

/** A node that depends on nothing. It has one subscription to its source, and only while it is live. */
abstract class SourceNode extends GraphNode {
  protected outcome: Outcome | undefined;
  protected subscription: Unsubscribable | undefined;

  protected abstract watch(ended: () => void): Unsubscribable;

  connect(): void {
    const { subscription } = this;
    const polled = this.origins & POLLED;
    if (this.isLive) {
      this.subscription ??= this.watch(() => {
        this.origins = polled | ENDED;
        this.recordWrite();
        flush();
      });
    } else {
      this.origins = polled | OPEN;
      this.subscription = undefined;
      subscription?.unsubscribe();
    }
  }

  protected recordWrite(): void {
    graph.lastWrite = ++graph.time;
    this.mark();
  }
}

/**
 * The node of a `Property` or of `list.items`. A write marks the graph at once, so that every handler reads current
 * values. The flush takes its turn among the cell's handlers, and so is queued and batched as they are.
 */
class CellNode extends SourceNode {
  override origins = OPEN;
  readonly #cell: SourceCell<unknown>;

  constructor(cell: SourceCell<unknown>) {
    super(cell.equals);
    this.#cell = cell;
  }

  peek(): Outcome {
    return (this.outcome ??= { value: this.#cell.value, [VERSION]: 0 });
  }

  invalidate(): void {
    this.outcome = undefined;
    this.recordWrite();
  }

  protected watch(ended: () => void): Unsubscribable {
    return this.#cell.watch(flush, ended);
  }
}

/** The node of a `BehaviorSubject`, or of any other Observable with a `value`. */
class SubjectNode extends SourceNode {
  override origins = OPEN | POLLED;
  readonly #subject: ValueSource<unknown>;

  constructor(subject: ValueSource<unknown>) {
    super(Object.is);
    this.#subject = subject;
  }

  peek(): Outcome {
    const last = this.outcome;
    try {
      this.outcome = nextReading(last && 'value' in last ? last : undefined, this.#subject.value, Object.is);
    } catch (error) {
      // A subject that has failed throws from `value`, which is how its error comes to be reported.
      if (!isFailureOf(last, error)) this.outcome = { error };
    }
    return this.outcome!;
  }

  protected watch(ended: () => void): Unsubscribable {
    const known = this.outcome;
    const next = (): void => {
      // A subject emits its current value during `subscribe`, and that is no write.
      if (!this.subscription && this.peek() === known) return;
      this.recordWrite();
      flush();
    };
    return defer(() => this.#subject).subscribe(new Sink({ next, error: ended, complete: ended }));
  }
}
