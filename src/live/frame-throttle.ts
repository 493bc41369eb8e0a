import type { StoredCell } from '../state/stored-cell.js';
import type { LiveState } from './live-state.js';
import { requestFrame } from './timers.js';

/** Copies a live value's state to its property, with new data at most once a frame. */
export class FrameThrottle<Data> {
  #cancelFrame: (() => void) | undefined;
  readonly #cell: StoredCell<LiveState<Data>>;
  readonly #read: () => LiveState<Data>;

  constructor(cell: StoredCell<LiveState<Data>>, read: () => LiveState<Data>) {
    this.#cell = cell;
    this.#read = read;
  }

  /** Called when the state may have changed. A new status is published at once if it can be, and data in a frame. */
  update(): void {
    const published = this.#cell.value;
    const state = this.#read();
    if (state.status !== published.status && !this.#cancelFrame) return this.publish();
    if (!isSameState(state, published)) this.#requestFrame();
    // When the data stops being current, subscribers are notified at once. Only newer data waits for the frame.
    if (published.status === 'live' && state.status !== 'live')
      this.#cell.set({ ...state, data: published.data } as never);
  }

  /** Publishes the state now. Unless `isLast`, new data holds back any further data for a frame. */
  publish(isLast?: boolean): void {
    const state = this.#read();
    this.#cancelFrame?.();
    this.#cancelFrame = undefined;
    if (!isLast && !Object.is(state.data, this.#cell.value.data)) this.#requestFrame();
    this.#cell.set(state);
  }

  #requestFrame(): void {
    this.#cancelFrame ??= requestFrame(() => this.publish());
  }
}

export function isSameState<Data>(a: LiveState<Data>, b: LiveState<Data>): boolean {
  return a.status === b.status && Object.is(a.data, b.data) && a.error === b.error;
}
