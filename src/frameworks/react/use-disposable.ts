import { useEffect, useInsertionEffect, useMemo, type DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { toFinalizer, type Teardown } from '../../lifetime/teardown.js';
import { checkComponent, checkDeps, isReactAtLeast } from './checks.js';

/**
 * Returns the object that `create` returns, from the first render on, and disposes it on unmount or when `deps` change.
 * The object survives StrictMode's extra effect cycle, and being hidden by `Activity` or `Suspense`. `create` must have
 * no side effects, because React may throw a render away.
 */
export function useDisposable<T extends Teardown | null | undefined>(create: () => T, deps: DependencyList = []): T {
  checkComponent('useDisposable');
  checkFunction(create, 'create');
  const slot = useMemo<{ owner?: Owner<T> }>(() => ({}), checkDeps(deps));
  // Preact's Suspense ends every effect just as an unmount does, and then renders again with the same memo.
  if (!slot.owner || slot.owner.disposed) slot.owner = new Owner(create());
  const { owner } = slot;
  // An insertion effect is the only kind that StrictMode doesn't run twice, and that lasts while the component is hidden.
  useInsertionEffect(() => owner.mount(), [owner]);
  useEffect(() => owner.show(), [owner]);
  return owner.object;
}

/** Disposes its object once both effects have ended. */
class Owner<T> {
  readonly object: T;
  disposed = false;
  readonly #finalize: (() => void) | undefined;
  #mounted = false;
  #shown = false;

  constructor(object: T) {
    this.object = object;
    this.#finalize = object == null ? undefined : toFinalizer(object, 'The result of create');
  }

  mount(): () => void {
    this.#mounted = true;
    return () => {
      this.#mounted = false;
      // Disposal is deferred, because a subscriber might set state, which React forbids in an insertion effect.
      if (!this.#shown) this.#disposeLater(() => this.#mounted);
    };
  }

  show(): () => void {
    this.#shown = true;
    return () => {
      this.#shown = false;
      if (!this.#mounted) this.#dispose();
      // Before `Activity`, React left an insertion effect running when it unmounted a component behind a fallback.
      else if (!isReactAtLeast(19, 2)) this.#disposeLater(() => this.#shown);
    };
  }

  #disposeLater(isBack: () => boolean): void {
    queueMicrotask(() => guarded(() => isBack() || this.#dispose()));
  }

  #dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.#finalize?.();
  }
}
