import { DISPOSE } from './dispose-symbol.js';

/** The base of Belfry's disposable classes. Dispose one by calling `dispose()`, or declare it with `using`. */
export abstract class DisposableObject {
  abstract dispose(): void;

  /** The same as `dispose()`, for `using`. */
  [DISPOSE](): void {
    this.dispose();
  }

  /**
   * Private fields can't be read through a proxy. Vue doesn't wrap an object in one if the object has this tag.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    return this.constructor.name;
  }
}
