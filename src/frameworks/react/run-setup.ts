import { Lifecycle } from '../../lifetime/lifecycle.js';
import type { Scope } from '../../lifetime/scope.js';
import { isSubscription, type Teardown } from '../../lifetime/teardown.js';

/** Runs `setup` with a fresh scope, which also ends a function or subscription that it returns. Gives the way to end it. */
export function runSetup(setup: (scope: Scope) => unknown): () => void {
  const lifecycle = new Lifecycle((scope) => {
    const returned = setup(scope);
    const isCleanUp = typeof returned === 'function' || isSubscription(returned);
    // `(scope) => scope.add(teardown)` returns what it has added.
    if (isCleanUp && !scope.disposed && !scope.holds(returned)) scope.add(returned as Teardown);
  });
  lifecycle.start();
  return () => lifecycle.dispose();
}
