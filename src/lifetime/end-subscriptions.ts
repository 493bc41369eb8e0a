import { isSubscription } from './teardown.js';

/**
 * The method by which an owner, such as a `Scope`, passes on the start of an asynchronous disposal to its members.
 * The symbol is registered, so that objects of the ESM build and the CommonJS build can own each other.
 */
export const BEGIN_DISPOSAL: unique symbol = /* @__PURE__ */ Symbol.for('belfry.beginDisposal');

/** Returns true if `member` is the owner whose disposal is beginning. */
export type MemberVisitor = (member: unknown) => boolean;

interface Owner {
  /** Makes the owner refuse new members, and visits those that it has. A scope returns the controller of its signal. */
  [BEGIN_DISPOSAL]?(visit: MemberVisitor): AbortController | undefined | void;
}

/**
 * Aborts the signals of `owner` and of the scopes in it, and disposes the subscriptions that they hold. Returns the
 * errors that those threw. Every owner is closed to new members first, because an abort listener or a teardown might
 * otherwise dispose a child scope before its turn.
 */
export function endSubscriptions(owner: Owner): unknown[] {
  // Two scopes may own each other.
  const members = new Set<unknown>();
  const controllers: AbortController[] = [];
  const visit: MemberVisitor = (member) => {
    if (members.has(member)) return member === owner;
    members.add(member);
    const controller = (member as Owner | undefined)?.[BEGIN_DISPOSAL]?.(visit);
    if (controller) controllers.push(controller);
    return false;
  };
  visit(owner);

  // `controllers` lists each parent after its children. It is reversed so that a parent's signal aborts first.
  for (const controller of controllers.reverse()) controller.abort();
  const errors: unknown[] = [];
  for (const member of members) {
    try {
      if (isSubscription(member)) member.unsubscribe();
    } catch (error) {
      errors.push(error);
    }
  }
  return errors;
}
