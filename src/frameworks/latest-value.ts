import { hasSameRoot, isSameSource } from './event-root.js';
import { hasValue, startingValue, type Source } from './source.js';

/**
 * The value to show for a source that each render names anew.
 * It outlives a pipe that was merely built again, and not a switch to another source.
 */
export class LatestValue<T> {
  #latest: { value: T } | undefined;
  #source: Source<T>;
  #render: object | undefined;
  /** Whether two renders in a row had this very source. Then it isn't written inline, and any other is a switch. */
  #isKept = false;
  /** The same for its root. One made inline, as in `fromEvent(matchMedia(q), …)`, never is. */
  #isRootKept = false;

  set(value: T): void {
    this.#latest = { value };
  }

  /** Changes nothing, so a render may call it. */
  read<I>(source: Source<T>, initial: I): T | I {
    const isOwn = this.#latest && !hasValue(source) && !this.#isSwitch(source);
    return isOwn ? this.#latest!.value : startingValue(source, initial);
  }

  /**
   * Call for each render, before subscribing. Returns whether the value was dropped.
   * `render` tells a new render from a repeat of its effects, as under StrictMode.
   */
  follow(source: Source<T>, render: object = {}): boolean {
    if (render === this.#render) return false;
    const isSwitch = this.#isSwitch(source);
    if (isSwitch) this.#latest = undefined;
    this.#isKept = isSameSource(source, this.#source);
    this.#isRootKept = hasSameRoot(source, this.#source);
    this.#source = source;
    this.#render = render;
    return isSwitch;
  }

  #isSwitch(source: Source<T>): boolean {
    if (!source) return true;
    return this.#isKept ? !isSameSource(source, this.#source) : this.#isRootKept && !hasSameRoot(source, this.#source);
  }
}
