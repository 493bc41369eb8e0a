import { useInsertionEffect, useMemo, type DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import { Scope } from '../../lifetime/scope.js';
import { checkComponent, checkDeps, isReactAtLeast } from './checks.js';
import { runSetup } from '../setup.js';

/**
 * Returns a ref callback. `setup` runs whenever an element attaches, with a scope that is disposed when the element
 * detaches or `deps` change. A clean-up function or a subscription that `setup` returns ends with the scope.
 */
export function useElement<E = HTMLElement>(
  setup: (element: E, scope: Scope) => unknown,
  deps: DependencyList = [],
): (element: E | null) => void {
  checkComponent('useElement');
  checkFunction(setup, 'setup');
  const elementRef = useMemo(() => new ElementRef(setup), checkDeps(deps));
  useInsertionEffect(() => {
    elementRef.setup = setup;
  });
  return elementRef.ref;
}

class ElementRef<E> {
  /** The `setup` of the latest render, which is the one to use for an element that attaches late. */
  setup: (element: E, scope: Scope) => unknown;
  readonly #attached = new Scope();

  constructor(setup: (element: E, scope: Scope) => unknown) {
    this.setup = setup;
  }

  readonly ref = (element: E | null): (() => void) | void => {
    // React 18 and helpers that merge refs detach by passing `null`, which doesn't identify the element.
    if (element === null) return this.#attached.clear();
    const { setup } = this;
    const attachment = this.#attached.child();
    attachment.add(runSetup((scope) => setup(element, scope)));
    if (isReactAtLeast(19)) return () => attachment.dispose();
  };
}
