import { useEffect, type DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import type { Scope } from '../../lifetime/scope.js';
import { checkComponent } from './checks.js';
import { runSetup } from '../setup.js';

/**
 * Runs `setup` as an effect, with a scope that is disposed when `deps` change and on unmount. Without `deps`, it runs
 * once. A clean-up function or a subscription that `setup` returns ends with the scope.
 */
export function useScope(setup: (scope: Scope) => unknown, deps: DependencyList = []): void {
  checkComponent('useScope');
  checkFunction(setup, 'setup');
  useEffect(() => runSetup(setup), deps);
}
