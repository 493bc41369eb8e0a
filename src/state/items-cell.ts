import type { Unsubscribable } from 'rxjs';
import { batching } from './batch.js';
import type { SourceCell } from './cell.js';
import { ComputedCell } from './computed-cell.js';
import { nextReading, type Reading } from './outcome.js';

export function haveSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => Object.is(item, b[index])));
}

/** The cell behind `list.items`. It copies the list only when the copy is read or published. */
export class ItemsCell<T> extends ComputedCell<readonly T[]> implements SourceCell<readonly T[]> {
  node: SourceCell<T>['node'];
  readonly #copy: () => T[];
  readonly #changed: Pick<SourceCell<T>, 'watch'>;
  #reading: Reading<readonly T[]> | undefined;
  #isStale = true;

  constructor(copy: () => T[], changed: Pick<SourceCell<T>, 'watch'>) {
    super(haveSameItems, 'ObservableList.items');
    this.#copy = copy;
    this.#changed = changed;
  }

  get value(): readonly T[] {
    return this.readInitial().value;
  }

  /** The list calls this on each change, ahead of any handler. */
  invalidate(): void {
    this.#isStale = true;
    this.node?.invalidate();
  }

  watch(changed: () => void, ended: () => void): Unsubscribable {
    return this.#changed.watch(changed, ended);
  }

  protected readInitial(): Reading<readonly T[]> {
    if (this.#isStale) this.#reading = nextReading(this.#reading, Object.freeze(this.#copy()), haveSameItems);
    this.#isStale = false;
    return this.#reading!;
  }

  protected activate(): () => void {
    const { owner } = this;
    let published = this.readInitial();
    const publish = (): void => {
      if (published !== this.readInitial()) owner.notify((published = this.#reading!));
    };
    const subscription = this.watch(
      () => (batching.current ? batching.current.callbacks.add(publish) : publish()),
      () => {
        publish();
        owner.dispose();
      },
    );
    return () => subscription.unsubscribe();
  }
}
