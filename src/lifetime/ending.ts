/**
 * The method by which a disposable tells of its end, so that a scope can let go of it.
 * Registered, so that the ESM build and the CommonJS build understand each other.
 */
export const ON_END: unique symbol = /* @__PURE__ */ Symbol.for('belfry.onDispose');

export interface Ending {
  [ON_END](callback: () => void): void;
}

// Not a field, which would weigh on every object that no scope holds.
const waiting = /* @__PURE__ */ new WeakMap<Ending, (() => void)[]>();

/** The body of an `[ON_END]` method. */
export function awaitEnd(disposable: Ending, hasEnded: boolean, callback: () => void): void {
  if (hasEnded) callback();
  else if (!waiting.get(disposable)?.push(callback)) waiting.set(disposable, [callback]);
}

/** Call once disposing of `disposable` has nothing left to do. */
export function announceEnd(disposable: Ending): void {
  const callbacks = waiting.get(disposable);
  if (!callbacks) return;
  waiting.delete(disposable);
  for (const callback of callbacks) callback();
}
