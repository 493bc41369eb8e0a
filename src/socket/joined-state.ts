import { noop } from 'rxjs';
import { ReadonlyProperty } from '../state/readonly-property.js';
import { withServerValue } from '../state/server-value.js';
import { StoredCell } from '../state/stored-cell.js';

/** The state behind the property that `joined` returns for one stream. */
export class JoinedState {
  readonly #cell = new StoredCell<boolean>(false, Object.is, 'joined');
  readonly #isJoined: () => boolean;
  readonly property = withServerValue(new ReadonlyProperty(this.#cell));

  /**
   * @param isJoined Returns the current value. It is asked afresh each time, since a subscriber may have changed it.
   * @param parent The property completes when that of `parent` does.
   */
  constructor(isJoined: () => boolean, parent?: JoinedState) {
    this.#isJoined = isJoined;
    if (!parent) return;
    const cell = this.#cell;
    let link: { unsubscribe(): void } | undefined;
    // The parent refers to this state only while it has subscribers, so that an unused topic can be collected.
    cell.features!.activation = () => {
      link?.unsubscribe();
      if (cell.size) link = parent.#cell.watch(noop, () => cell.dispose());
    };
  }

  update(): void {
    this.#set(this.#isJoined());
  }

  /** Makes the property false for a moment, because messages may have been missed. */
  interrupt(): void {
    this.#set(false);
    this.update();
  }

  dispose(): void {
    this.#cell.dispose();
  }

  #set(value: boolean): void {
    const cell = this.#cell;
    cell.set(value);
    // A batch would hide an interruption, and would let a message overtake the change.
    cell.heldBy?.release(cell);
  }
}
