import { useState, useSyncExternalStore, type DependencyList } from 'react';
import { checkOptions } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import type { ValueSource } from '../../state/value-source.js';
import type { Source } from '../source.js';
import { checkComponent } from './checks.js';
import { useCommitEffect } from './use-commit-effect.js';
import { useFeed, useListener } from './use-feed.js';
import { useRerender } from './use-rerender.js';

/** @inline */
interface Options<S> {
  /** Rendered on the server and while hydrating, whatever the source holds by then. */
  serverValue?: S;
}

const UNSET = {};

/** The current value of a `Property` or `BehaviorSubject`, without tearing. */
export function useValue<T>(source: ValueSource<T>, initial?: undefined, options?: Options<NoInfer<T>>): T;
export function useValue<T, S>(source: ValueSource<T>, initial: undefined, options: Options<S>): T | S;
/** The same for the one that `create` gives. */
export function useValue<T>(
  create: () => ValueSource<T>,
  deps: DependencyList,
  initial?: undefined,
  options?: Options<NoInfer<T>>,
): T;
export function useValue<T, S>(
  create: () => ValueSource<T>,
  deps: DependencyList,
  initial: undefined,
  options: Options<S>,
): T | S;
export function useValue<T>(create: () => Source<T>, deps: DependencyList): T | undefined;
/**
 * The latest value of the source that `create` gives, and `initial` until that source has emitted.
 * `create` is asked while rendering, and again only when `deps` change.
 */
export function useValue<T>(
  create: () => Source<T>,
  deps: DependencyList,
  initial: NoInfer<T>,
  options?: Options<NoInfer<T>>,
): T;
export function useValue<T, I = undefined, S = never>(
  create: () => Source<T>,
  deps: DependencyList,
  initial: I,
  options?: Options<S>,
): T | I | S;
export function useValue<T>(source: Source<T>): T | undefined;
/** The latest value of `source`, and `initial` until it has emitted. */
export function useValue<T>(source: Source<T>, initial: NoInfer<T>, options?: Options<NoInfer<T>>): T;
export function useValue<T, I = undefined, S = never>(source: Source<T>, initial: I, options?: Options<S>): T | I | S;
export function useValue(source: Source<unknown> | (() => Source<unknown>), ...rest: unknown[]): unknown {
  checkComponent('useValue');
  const feed = useFeed(source, typeof source === 'function' ? rest.shift() : undefined);
  const [initial, options = {}] = rest as [unknown, Options<unknown>?];
  checkOptions(options, { serverValue() {} });
  const [{ subscribe, notify }] = useState(createChannel);
  const rerender = useRerender();
  // `initial` stays out of the snapshot: written inline, it is another object on every render.
  const read = (): unknown => feed.read(UNSET);
  const value = useSyncExternalStore(subscribe, read, 'serverValue' in options ? () => options.serverValue : read);
  useListener(feed, { handler: notify, answers: false, rerender, atCaller: callSite() });
  // React itself would look only after painting, and so show `initial` for a frame.
  useCommitEffect(() => {
    if (!Object.is(read(), value)) rerender();
  });
  return value === UNSET ? initial : value;
}

function createChannel(): { subscribe: (onChange: () => void) => () => void; notify: () => void } {
  let listener: (() => void) | undefined;
  return {
    subscribe: (onChange) => {
      listener = onChange;
      // The feed starts first, and may have had a value by now.
      onChange();
      return () => (listener = undefined);
    },
    notify: () => listener?.(),
  };
}
