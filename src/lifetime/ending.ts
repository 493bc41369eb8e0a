import { isSubscription } from './teardown.js';

/**
 * The method that registers a callback for an object's disposal. A scope uses it to drop a member that ends early.
 * The symbol is registered, so that objects of the ESM build and the CommonJS build can own each other.
 */
export const ON_END: unique symbol = /* @__PURE__ */ Symbol.for('belfry.onDispose');

export interface Ending {
  [ON_END](callback: () => void): void;
}

// The callbacks aren't kept in a field, because that would take memory in every object, even one that no scope holds.
const waiting = /* @__PURE__ */ new WeakMap<Ending, (() => void)[]>();

/** Implements an `[ON_END]` method: calls `callback` now if `hasEnded`, and otherwise from `announceEnd`. */
export function callWhenEnded(disposable: Ending, hasEnded: boolean, callback: () => void): void {
  if (hasEnded) callback();
  else if (!waiting.get(disposable)?.push(callback)) waiting.set(disposable, [callback]);
}

/** Calls the callbacks of `callWhenEnded`. Call it when a further `dispose()` of `disposable` would do nothing. */
export function announceEnd(disposable: Ending): void {
  const callbacks = waiting.get(disposable);
  if (!callbacks) return;
  waiting.delete(disposable);
  for (const callback of callbacks) callback();
}

/** Calls `callback` when `member` ends, or now if it has. Only subscriptions and Belfry's objects announce their end. */
export function watchEnd(member: object, callback: () => void): void {
  if (isSubscription(member)) member.add(callback);
  else (member as Partial<Ending>)[ON_END]?.(callback);
}
