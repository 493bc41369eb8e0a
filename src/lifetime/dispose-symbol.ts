declare global {
  // Lets projects use Belfry's types without the `esnext.disposable` lib. Merges with that lib if they have it.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? /* @__PURE__ */ Symbol.for('Symbol.dispose');
