import { useInsertionEffect, useMemo, type DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import { Scope } from '../../lifetime/scope.js';
import { checkComponent, checkDeps, isReactAtLeast } from './checks.js';
import { runSetup } from './run-setup.js';

/**
 * A ref callback. `setup` runs when an element attaches, however late, with a scope that is disposed when the element
 * detaches or `deps` change. A clean-up function or a subscription that `setup` returns ends with the scope.
 */
export function useElement<E = HTMLElement>(
  setup: (element: E, scope: Scope) => unknown,
  deps: DependencyList = [],
): (element: E | null) => void {
  checkComponent('useElement');
  checkFunction(setup, 'setup');
  const binding = useMemo(() => new Binding(setup), checkDeps(deps));
  useInsertionEffect(() => {
    binding.setup = setup;
  });
  return binding.ref;
}

class Binding<E> {
  /** That of the latest render, for an element that attaches late. */
  setup: (element: E, scope: Scope) => unknown;
  readonly #attached = new Scope();

  constructor(setup: (element: E, scope: Scope) => unknown) {
    this.setup = setup;
  }

  readonly ref = (element: E | null): (() => void) | void => {
    // React 18 detaches this way, and so do helpers that merge refs. Neither says which element has gone.
    if (element === null) return this.#attached.clear();
    const { setup } = this;
    const attachment = this.#attached.child();
    attachment.add(runSetup((scope) => setup(element, scope)));
    if (isReactAtLeast(19)) return () => attachment.dispose();
  };
}
