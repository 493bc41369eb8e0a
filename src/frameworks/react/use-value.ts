import { useState, useSyncExternalStore, type DependencyList } from 'react';
import { checkOptions } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import { serverValueOf } from '../../state/server-value.js';
import type { ValueSource } from '../../state/value-source.js';
import type { Source } from '../source.js';
import { checkComponent } from './checks.js';
import { useCommitEffect } from './use-commit-effect.js';
import { useBinding, useSubscription } from './use-binding.js';
import { useRerender } from './use-rerender.js';
import { UNSET, ValueStore } from './value-store.js';

/** @inline */
interface Options<S> {
  /** Rendered on the server and while hydrating, whatever the source holds by then. */
  serverValue?: S;
}

/** The current value of a `Property` or `BehaviorSubject`, without tearing. */
export function useValue<T>(source: ValueSource<T>, initial?: undefined, options?: Options<NoInfer<T>>): T;
export function useValue<T, S>(source: ValueSource<T>, initial: undefined, options: Options<S>): T | S;
/** The current value of the property that `create` returns. React calls `create` again when `deps` change. */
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
 * The latest value of the source that `create` returns, and `initial` until that source has emitted.
 * React calls `create` during the first render, and again when `deps` change.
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
  const binding = useBinding(source, typeof source === 'function' ? rest.shift() : undefined);
  const [initial, options = {}] = rest as [unknown, Options<unknown>?];
  checkOptions(options, { serverValue() {} });
  const [store] = useState(() => new ValueStore());
  const rerender = useRerender();
  // The snapshot leaves out `initial`, because an inline `initial` is a new object on every render.
  const read = (): unknown => store.read(binding);
  const readOnServer = (): unknown => {
    if ('serverValue' in options) return options.serverValue;
    const rendered = typeof document === 'undefined' ? undefined : serverValueOf(binding.source);
    return rendered ? rendered.value : read();
  };
  const value = useSyncExternalStore(store.subscribe, read, readOnServer);
  const { onChange } = store;
  useSubscription(binding, onChange, callSite(), { returnsResult: false, rerender, onFailureChange: onChange });
  useCommitEffect(() => {
    store.commit(binding, value);
    // React checks the snapshot again only after painting, which would show `initial` for one frame.
    if (!Object.is(read(), value)) rerender();
  });
  return value === UNSET ? initial : value;
}
