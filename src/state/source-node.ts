import { defer, type Observable, type Unsubscribable } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { Sink } from '../stream/sink.js';
import type { SourceCell } from './cell.js';
import { ENDED, OPEN, MUST_RECOMPUTE, POLLED } from './flags.js';
import { flush, graph, GraphNode } from './graph.js';
import { CELL, ReadonlyProperty } from './readonly-property.js';
import { takeTurns } from './take-turns.js';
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
  protected subscription: Unsubscribable | undefined;

  protected abstract watch(ended: () => void): Unsubscribable;

  updateLinks(): void {
    const { subscription } = this;
    if (this.isLive) {
      this.subscription ??= this.watch(() => {
        this.flags = (this.flags & ~OPEN) | ENDED;
        this.recordWrite();
        flush();
      });
    } else {
      // The next subscription shows whether the source has ended.
      this.flags = (this.flags & ~ENDED) | OPEN;
      this.subscription = undefined;
      subscription?.unsubscribe();
    }
  }

  protected recordWrite(): void {
    graph.lastWrite = ++graph.time;
    this.markDependents();
  }
}

/**
 * The node of a `Property` or of `list.items`. A write marks the graph at once, so that every handler reads current
 * values. The flush is part of the cell's raise, and so is queued as its handlers are.
 */
class CellNode extends SourceNode {
  readonly #cell: SourceCell<unknown>;

  constructor(cell: SourceCell<unknown>) {
    super(cell.equals, OPEN | MUST_RECOMPUTE);
    this.#cell = cell;
  }

  needsCheck(): boolean {
    this.value = this.#cell.value;
    this.flags &= ~MUST_RECOMPUTE;
    return false;
  }

  invalidate(): void {
    this.value = undefined;
    this.flags |= MUST_RECOMPUTE;
    this.version++;
    this.recordWrite();
    // While a batch ends, a handler may write to a cell that the batch still holds. The batch must flush that write too.
    this.#cell.heldBy?.callbacks.add(flush);
  }

  protected watch(ended: () => void): Unsubscribable {
    return this.#cell.watch(flush, ended, takeTurns);
  }
}

/** The node of a `BehaviorSubject`, or of any other Observable with a `value`. */
class SubjectNode extends SourceNode {
  readonly #subject: ValueSource<unknown>;

  constructor(subject: ValueSource<unknown>) {
    super(Object.is, OPEN | POLLED);
    this.#subject = subject;
  }

  needsCheck(): boolean {
    try {
      this.succeed(this.#subject.value);
    } catch (error) {
      // A subject that has failed throws from `value`, which is how its error comes to be reported.
      this.fail(error, this.failure);
    }
    return false;
  }

  protected watch(ended: () => void): Unsubscribable {
    const { version } = this;
    const next = (): void => {
      // A subject emits its current value during `subscribe`, and that is no write.
      if (!this.subscription && !this.needsCheck() && this.version === version) return;
      this.recordWrite();
      flush();
    };
    return defer(() => this.#subject).subscribe(new Sink({ next, error: ended, complete: ended }));
  }
}
