import { hasValue } from '../../state/value-source.js';
import type { Binding } from '../binding.js';
import { renderQueue } from './render-queue.js';

/** The snapshot of a source that has yet to emit. */
export const UNSET = {};

/** The external store behind one `useValue`. It passes the changes of the hook's binding to React. */
export class ValueStore {
  #listener: (() => void) | undefined;
  #shown: { binding: Binding<unknown>; value: unknown } | undefined;
  readonly #notify = (): void => this.#listener?.();

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listener = listener;
    // The binding subscribes before React calls this function, so a value may have arrived already.
    listener();
    return () => {
      this.#listener = undefined;
      renderQueue.cancel(this.#notify);
    };
  };

  readonly onChange = (): void => {
    if (this.#listener) renderQueue.request(this.#notify);
  };

  /** While a change waits for its batch, a render for any other reason gets the value that is on the page. */
  read(binding: Binding<unknown>): unknown {
    const shown = this.#shown;
    return shown?.binding.cache === binding.cache && renderQueue.has(this.#notify) ? shown.value : binding.read(UNSET);
  }

  commit(binding: Binding<unknown>, value: unknown): void {
    const isNewSource = this.#shown?.binding.cache !== binding.cache;
    this.#shown = { binding, value };
    renderQueue.committed();
    // This hook has read the property's current value, so no other hook may go on showing an older one.
    if (isNewSource && hasValue(binding.source)) renderQueue.flush();
  }
}
