// Runs reactive-framework-test-suite, a set of cases that many signal libraries share.
import { batch, derive, Property, Scope } from 'belfry';
import { testSuite } from 'reactive-framework-test-suite';
import { describe, it } from 'vitest';
import { own } from '../support/helpers';
import { takeReports } from '../support/reports';

// The suite expects every read to be tracked, and an effect to own the effects inside it. The adapter adds both.
let context = {};
let root;

function within(inner, action) {
  const outer = context;
  context = inner;
  try {
    return action();
  } finally {
    context = outer;
  }
}

const untracked = (action) => within({ owner: context.owner }, action);
const reader = (property) => () => (context.get ? context.get(property) : property.value);

const belfry = {
  signal(initial) {
    const property = new Property(initial);
    return { read: reader(property), write: (value) => property.set(value) };
  },
  computed: (compute) => ({ read: reader(derive((get) => within({ get }, compute))) }),
  // Belfry has no effects. This one is a subscribed derived property, whose compute does the work.
  effect(action) {
    const scope = (context.owner ?? root).child();
    const owner = scope.child();
    const effect = derive((get) => {
      untracked(() => owner.clear());
      if (scope.disposed) return;
      const cleanup = within({ get, owner }, action);
      if (typeof cleanup === 'function') owner.add(cleanup);
    });
    scope.add(effect.subscribe());
    return () => untracked(() => scope.dispose());
  },
  run: (action) => action(),
  batch,
  untracked,
};

// No case is left out. One that skips itself, for want of a feature, throws and so fails here.
describe.each(testSuite)('$section', ({ cases }) => {
  it.each(Object.entries(cases))('%s', async (_, run) => {
    root = own(new Scope());
    run(belfry);
    // Many cases throw from an effect on purpose, and Belfry reports that.
    await takeReports();
  });
});
