import type { PendingTimer, Selection, SubscriptionRecord, Watcher } from '../tracker/records.js';

/** Notes in which run of an action each record started and ended. The warm-up is run 0. */
export class RunLog {
  readonly watcher: Watcher;
  /** The records that haven't been released, and those that outlasted the run in which they started. */
  readonly records = new Set<SubscriptionRecord>();
  readonly #releasedIn = new WeakMap<SubscriptionRecord, number>();
  /** For each run, the highest `order` that had been seen when it began, and the nodes that were in the page. */
  readonly #runs: { lastOrder: number; nodes: WeakSet<object> }[] = [];
  #timers: PendingTimer[] = [];
  #lastOrder = -1;

  constructor(selection: Selection) {
    this.watcher = {
      ...selection,
      outlived: false,
      // A lasting subscription, such as a router's, must not hide what piles up under it.
      standsFor: (outer, inner) => this.startOf(outer) === this.startOf(inner),
      subscribed: (record) => {
        this.#lastOrder = Math.max(this.#lastOrder, record.order);
        this.records.add(record);
      },
      released: (record) => {
        const run = this.#runs.length - 1;
        if (this.startOf(record) === run) this.records.delete(record);
        else if (!this.#releasedIn.has(record)) this.#releasedIn.set(record, run);
      },
      timerSet: (timer) => {
        this.#lastOrder = Math.max(this.#lastOrder, timer.order);
        this.#timers.push(timer);
      },
    };
  }

  startRun(): void {
    const nodes = new WeakSet<Node>();
    if (typeof document !== 'undefined') addNodes(document, nodes);
    this.#runs.push({ lastOrder: this.#lastOrder, nodes });
  }

  /** The run in which something started. For a timer loop, that is the run that set its first timer. */
  startOf({ order }: { readonly order: number }): number {
    return this.#runs.filter(({ lastOrder }) => lastOrder < order).length - 1;
  }

  /** The run in which `record` was released, or `Infinity`. */
  endOf(record: SubscriptionRecord): number {
    return this.#releasedIn.get(record) ?? Infinity;
  }

  /** Whether `node` was in the page when the run in which `record` started began. */
  wasInPage(node: object, record: SubscriptionRecord): boolean {
    return !!this.#runs[this.startOf(record)]?.nodes.has(node);
  }

  /** The pending timers that `run` or a later one has led to. */
  timersSince(run: number): PendingTimer[] {
    this.#timers = this.#timers.filter(({ isPending }) => isPending);
    return this.#timers.filter((timer) => this.startOf(timer) >= run);
  }
}

function addNodes(root: Document | ShadowRoot, nodes: WeakSet<Node>): void {
  nodes.add(root);
  for (const element of root.querySelectorAll('*')) {
    nodes.add(element);
    if (element.shadowRoot) addNodes(element.shadowRoot, nodes);
  }
}
