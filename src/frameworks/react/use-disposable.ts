import { useEffect, useInsertionEffect, useMemo, useSyncExternalStore, type DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import type { Teardown } from '../../lifetime/teardown.js';
import { checkComponent, checkDeps } from './checks.js';
import { Owner } from './owner.js';

/**
 * Returns the object that `create` returns, from the first render on, and disposes it on unmount or when `deps` change.
 * The object survives StrictMode's extra effect cycle, and being hidden by `Activity` or `Suspense`. If React never
 * commits the render, the object is disposed within 10 seconds.
 */
export function useDisposable<T extends Teardown | null | undefined>(create: () => T, deps: DependencyList = []): T {
  checkComponent('useDisposable');
  checkFunction(create, 'create');
  const slot = useMemo<{ owner?: Owner<T> }>(() => ({}), checkDeps(deps));
  // Preact's Suspense ends every effect just as an unmount does, and then renders again with the same memo.
  if (!slot.owner || slot.owner.disposed) slot.owner = new Owner(create());
  const { owner } = slot;
  // React checks this snapshot around the commit, and so renders again if a slow render has outlasted its object.
  const read = (): unknown => owner.disposed || owner;
  useSyncExternalStore(subscribeToNothing, read, read);
  // An insertion effect is the only kind that StrictMode doesn't run twice, and that lasts while the component is hidden.
  useInsertionEffect(() => owner.mount(), [owner]);
  useEffect(() => owner.show(), [owner]);
  return owner.object;
}

function subscribeToNothing(): () => void {
  return () => {};
}
