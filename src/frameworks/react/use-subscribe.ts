import type { DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import type { Source } from '../source.js';
import { checkComponent } from './checks.js';
import { useBinding, useSubscription } from './use-binding.js';
import { useRerender } from './use-rerender.js';

/**
 * Calls the latest `handler` with each value of the source that `create` returns, while the component is mounted.
 * React calls `create` during the first render, and again when `deps` change. The source's error goes to the nearest
 * error boundary.
 */
export function useSubscribe<T>(create: () => Source<T>, deps: DependencyList, handler: (value: T) => unknown): void;
/** Calls the latest `handler` with each value of an existing Observable. It subscribes again only for a new source. */
export function useSubscribe<T>(source: Source<T>, handler: (value: T) => unknown): void;
export function useSubscribe<T>(source: Source<T> | (() => Source<T>), ...rest: unknown[]): void {
  checkComponent('useSubscribe');
  const binding = useBinding(source, typeof source === 'function' ? rest.shift() : undefined);
  const handler = rest[0] as (value: T) => unknown;
  checkFunction(handler, 'handler');
  useSubscription(binding, handler, callSite(), { returnsResult: true, rerender: useRerender() });
}
