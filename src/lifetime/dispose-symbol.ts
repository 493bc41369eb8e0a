declare global {
  // This lets projects use Belfry's types without the `esnext.disposable` lib. It merges with that lib if they have it.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
    readonly asyncDispose: unique symbol;
  }
}

export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? /* @__PURE__ */ Symbol.for('Symbol.dispose');

// A bundler keeps a bare read of `Symbol.asyncDispose`, but drops this call where it is unused.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = /* @__PURE__ */ (() =>
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose'))() as never;
