import {
  DisposableMap,
  Emitter,
  EventBus,
  iterate,
  Lifecycle,
  ObservableList,
  Property,
  Scope,
  Slot,
  Subscription,
} from 'belfry';
import { NEVER, of } from 'rxjs';
import { describe, expect, it } from 'vitest';

const KINDS = {
  Subscription: () => new Subscription(),
  Scope: () => new Scope(),
  Slot: () => new Slot(),
  DisposableMap: () => new DisposableMap(),
  Lifecycle: () => new Lifecycle(() => {}),
  Emitter: () => new Emitter(),
  EventBus: () => new EventBus(),
  Property: () => new Property(0),
  ObservableList: () => new ObservableList(),
  iterator: () => iterate(NEVER),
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

it('lets go of an iterator once it has nothing left to give', async () => {
  const scope = new Scope();
  const values = scope.add(iterate(of(1)));
  scope.add(iterate(of()));
  scope.add(iterate(NEVER, { signal: AbortSignal.abort() }));
  expect(scope.size).toBe(1);
  expect([(await values.next()).value, scope.size]).toEqual([1, 0]);
});
