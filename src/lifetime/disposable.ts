import { DISPOSE } from './dispose-symbol.js';

/** The two ways to dispose of anything in Belfry. */
export abstract class DisposableObject {
  abstract dispose(): void;

  /** The same as `dispose()`, for `using`. */
  [DISPOSE](): void {
    this.dispose();
  }

  /**
   * Vue leaves a tagged object out of its reactive proxies, through which private fields can't be read.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    return this.constructor.name;
  }
}
