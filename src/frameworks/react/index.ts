/**
 * Hooks that end their subscriptions with the component.
 * @module belfry/react
 */
import { useEffect, useInsertionEffect, useRef, useState, useSyncExternalStore, type DependencyList } from 'react';
import { Emitter, type EmitterOptions } from '../../emitter/emitter.js';
import { checkFunction } from '../../errors/arguments.js';
import { Lifecycle } from '../../lifetime/lifecycle.js';
import type { Scope } from '../../lifetime/scope.js';
import { isSubscription, type Teardown } from '../../lifetime/teardown.js';
import { callSite, type CallSite } from '../../probe/probe.js';
import { LatestValue } from '../latest-value.js';
import { RenderFeed } from '../render-feed.js';
import { checkSource, misplaced, type Source, type ValueSource } from '../source.js';

/**
 * Calls the latest `handler` with each value while the component is mounted. A new handler causes no resubscription;
 * a new source does. The stream's error goes to the nearest error boundary.
 */
export function useSubscribe<T>(source: Source<T>, handler: (value: T) => unknown): void {
  checkComponent('useSubscribe');
  checkFunction(handler, 'handler');
  useFeed(source, handler, callSite());
}

/** The current value of a `Property` or `BehaviorSubject`, without tearing. */
export function useValue<T>(source: ValueSource<T>): T;
export function useValue<T>(source: Source<T>): T | undefined;
/** The latest value of `source`, and `initial` until it has emitted. */
export function useValue<T>(source: Source<T>, initial: NoInfer<T>): T;
export function useValue<T, I = undefined>(source: Source<T>, initial: I): T | I;
export function useValue(source: Source<unknown>, initial?: unknown): unknown {
  checkComponent('useValue');
  checkSource(source);
  const [{ latest, subscribe, set }] = useState(createStore);
  // `initial` stays out of the snapshot: written inline, it is another object on every render.
  const read = (): unknown => latest.read(source, UNSET);
  const value = useSyncExternalStore(subscribe, read, read);
  useFeed(source, set, callSite(), latest);
  return value === UNSET ? initial : value;
}

/**
 * Runs `setup` as an effect, with a scope that is disposed when `deps` change and on unmount. Without `deps`, it runs
 * once. A clean-up function or a subscription that `setup` returns ends with the scope.
 */
export function useScope(setup: (scope: Scope) => unknown, deps: DependencyList = []): void {
  checkComponent('useScope');
  checkFunction(setup, 'setup');
  useEffect(() => {
    const lifecycle = new Lifecycle((scope) => adopt(setup(scope), scope));
    lifecycle.start();
    return () => lifecycle.dispose();
  }, deps);
}

/** An `Emitter` that is the same on every render, and is disposed on unmount. `options` are read once. */
export function useEmitter<T = void, R = void>(options?: EmitterOptions<T, R>): Emitter<T, R> {
  checkComponent('useEmitter');
  const [emitter] = useState(() => new Emitter(options));
  const unmounted = useRef(false);
  const disposeIfUnmounted = (): void => {
    if (unmounted.current) emitter.dispose();
  };
  // Only this kind of effect sits out StrictMode's rehearsal, but it may not set state, as a subscriber might.
  useInsertionEffect(() => {
    unmounted.current = false;
    return () => {
      unmounted.current = true;
      // A component that is hidden has no ordinary effect left to clean up.
      queueMicrotask(disposeIfUnmounted);
    };
  }, []);
  useEffect(() => disposeIfUnmounted, []);
  return emitter;
}

function useFeed<T>(
  source: Source<T>,
  handler: (value: T) => unknown,
  atCaller: CallSite,
  shown?: LatestValue<T>,
): void {
  checkSource(source);
  const [failure, setFailure] = useState<{ error: unknown }>();
  const [, rerender] = useState<object>();
  const latestHandler = useRef(handler);
  const [feed] = useState(
    () =>
      new RenderFeed<T>({
        deliver: (value) => latestHandler.current(value),
        fail: (error) => setFailure({ error }),
        rerender: () => rerender({}),
        rendersOnDelivery: !!shown,
      }),
  );
  useInsertionEffect(() => {
    latestHandler.current = handler;
  });
  useEffect(() => () => feed.stop(), []);
  const render = {};
  useEffect(() => {
    if (shown?.follow(source, render)) feed.stop();
    atCaller(() => feed.follow(source));
  });
  if (failure) throw failure.error;
}

function adopt(returned: unknown, scope: Scope): void {
  const isCleanUp = typeof returned === 'function' || isSubscription(returned);
  // `(scope) => scope.add(teardown)` returns what it has added.
  if (isCleanUp && !scope.disposed && !scope.holds(returned)) scope.add(returned as Teardown);
}

const UNSET = {};

interface Store {
  readonly latest: LatestValue<unknown>;
  readonly set: (value: unknown) => void;
  readonly subscribe: (onChange: () => void) => () => void;
}

function createStore(): Store {
  const latest = new LatestValue();
  let notify: (() => void) | undefined;
  return {
    latest,
    set: (value) => {
      latest.set(value);
      notify?.();
    },
    subscribe: (onChange) => {
      notify = onChange;
      return () => (notify = undefined);
    },
  };
}

function checkComponent(hook: string): void {
  try {
    useRef(undefined);
  } catch (cause) {
    throw misplaced(hook, 'at the top level of a React function component or hook', cause);
  }
}
