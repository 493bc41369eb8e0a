declare global {
  // Lets projects use Belfry's types without the `esnext.disposable` lib. Merges with that lib if they have it.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? /* @__PURE__ */ Symbol.for('Symbol.dispose');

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
