import type { DependencyList } from 'react';
import { checkFunction } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import type { Source } from '../source.js';
import { checkComponent } from './checks.js';
import { useFeed, useListener } from './use-feed.js';
import { useRerender } from './use-rerender.js';

/**
 * Calls the latest `handler` with each value of the source that `create` gives, while the component is mounted.
 * `create` is asked while rendering, and again only when `deps` change. The stream's error goes to the error boundary.
 */
export function useSubscribe<T>(create: () => Source<T>, deps: DependencyList, handler: (value: T) => unknown): void;
/** The same for a source that is at hand. A new handler causes no resubscription; a new source does. */
export function useSubscribe<T>(source: Source<T>, handler: (value: T) => unknown): void;
export function useSubscribe<T>(source: Source<T> | (() => Source<T>), ...rest: unknown[]): void {
  checkComponent('useSubscribe');
  const feed = useFeed(source, typeof source === 'function' ? rest.shift() : undefined);
  const handler = rest[0] as (value: T) => unknown;
  checkFunction(handler, 'handler');
  useListener(feed, { handler, answers: true, rerender: useRerender(), atCaller: callSite() });
}
