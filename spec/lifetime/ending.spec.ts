import { Lifecycle, Scope, Slot, Subscription } from 'belfry';
import { describe, expect, it } from 'vitest';

const KINDS = {
  Subscription: () => new Subscription(),
  Scope: () => new Scope(),
  Slot: () => new Slot(),
  Lifecycle: () => new Lifecycle(() => {}),
};

describe.each(Object.entries(KINDS))('a %s', (_, create) => {
  it('leaves every scope that holds it when it is disposed', () => {
    const scopes = [new Scope(), new Scope()];
    const member = create();
    for (const scope of scopes) scope.add(member);
    expect(scopes.map(({ size }) => size)).toEqual([1, 1]);
    member.dispose();
    expect(scopes.map(({ size }) => size)).toEqual([0, 0]);
  });

  it('is not held if it was disposed before', () => {
    const scope = new Scope();
    const member = create();
    member.dispose();
    scope.add(member);
    expect(scope.size).toBe(0);
  });
});
