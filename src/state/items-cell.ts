import type { Unsubscribable } from 'rxjs';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { batching } from './batch.js';
import type { SourceCell } from './cell.js';
import { ComputedCell } from './computed-cell.js';
import type { DerivedQueue, StateEvent } from './state-event.js';

export function haveSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => Object.is(item, b[index])));
}

/** The cell behind `list.items`. It copies the list only when the copy is read or published. */
export class ItemsCell<T> extends ComputedCell<readonly T[]> implements SourceCell<readonly T[]> {
  node: SourceCell<T>['node'];
  readonly equals = haveSameItems;
  readonly #copy: () => T[];
  #items: readonly T[] | undefined;
  #version = 0;
  #isStale = true;
  #subscription: Unsubscribable | undefined;

  constructor(
    copy: () => T[],
    readonly listEvent: Pick<StateEvent<unknown>, 'disposed' | 'watch'>,
  ) {
    super('ObservableList.items');
    this.#copy = copy;
  }

  get value(): readonly T[] {
    if (this.#isStale) {
      const items = Object.freeze(this.#copy());
      this.#isStale = false;
      // A list that a batch has changed back keeps its array.
      if (!this.#items || !haveSameItems(this.#items, items)) {
        this.#items = items;
        this.#version++;
      }
    }
    return this.#items!;
  }

  /** The list calls this on each change, ahead of any handler, and passes the result to its `changed` event. */
  invalidate(): DerivedQueue | undefined {
    this.#isStale = true;
    // Removing an item and putting it back is a way to announce that it was changed in place.
    if (!batching.current) this.#items = undefined;
    return this.node?.invalidate();
  }

  override attach(subscription: HandlerSubscription<readonly T[]>): void {
    super.attach(subscription);
    if (subscription.closed) return;
    this.#subscription ??= this.listEvent.watch(
      () => (batching.current ? batching.current.callbacks.add(this.#publish) : this.#publish()),
      () => {
        // A subscriber that arrives after the list was disposed only completes.
        if (this.#subscription) this.#publish();
        this.dispose();
      },
    );
    this.deliverInitial(subscription, this.value, this.#version);
  }

  override detach(subscription: HandlerSubscription<readonly T[]>, key: unknown): void {
    super.detach(subscription, key);
    if (this.size) return;
    this.#subscription?.unsubscribe();
    this.#subscription = undefined;
  }

  readonly #publish = (): void => {
    if (this.size) this.publishValue(this.value, this.#version);
  };
}
