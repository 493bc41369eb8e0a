import { Lifecycle } from '../lifetime/lifecycle.js';
import type { Scope } from '../lifetime/scope.js';
import { isSubscription, type Teardown } from '../lifetime/teardown.js';

/** Creates a `Lifecycle` whose scope also owns the clean-up function or subscription that `setup` returns. */
export function createLifecycle(setup: (scope: Scope) => unknown): Lifecycle {
  return new Lifecycle((scope) => {
    const returned = setup(scope);
    // `(scope) => scope.add(cleanUp)` returns a function that the scope already owns, and that must not run twice.
    const isNewCleanUp = typeof returned === 'function' && !scope.disposed && !scope.holds(returned);
    if (isNewCleanUp || isSubscription(returned)) scope.add(returned as Teardown);
  });
}

/** Runs `setup` with a new scope, and returns the function that disposes the scope. */
export function runSetup(setup: (scope: Scope) => unknown): () => void {
  const lifecycle = createLifecycle(setup);
  lifecycle.start();
  return () => lifecycle.dispose();
}
