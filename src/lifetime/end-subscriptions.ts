import { isSubscription } from './teardown.js';

/**
 * The method by which `Scope`, `Slot` and `Lifecycle` pass on the start of an asynchronous disposal to their members.
 * The symbol is registered, so that objects of the ESM build and the CommonJS build can own each other.
 */
export const BEGIN_DISPOSAL: unique symbol = /* @__PURE__ */ Symbol.for('belfry.beginDisposal');

/** Returns true if `member` is the owner whose disposal is beginning. */
export type MemberVisitor = (member: unknown) => boolean;

interface Owner {
  [BEGIN_DISPOSAL]?(visit: MemberVisitor): void;
}

/** Disposes the subscriptions that `owner` holds, at any depth, and returns the errors that they threw. */
export function endSubscriptions(owner: Owner): unknown[] {
  const errors: unknown[] = [];
  // Two scopes may own each other.
  const visited = new Set<unknown>();
  const visit: MemberVisitor = (member) => {
    if (visited.has(member)) return member === owner;
    visited.add(member);
    try {
      if (isSubscription(member)) member.unsubscribe();
      else (member as Owner | undefined)?.[BEGIN_DISPOSAL]?.(visit);
    } catch (error) {
      errors.push(error);
    }
    return false;
  };
  visit(owner);
  return errors;
}
