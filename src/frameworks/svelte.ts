/**
 * Helpers that end their subscriptions with the component, and a bridge to stores.
 * @module belfry/svelte
 */
import { getAllContexts, onDestroy, onMount, untrack } from 'svelte';
import { run } from 'svelte/legacy';
import { createSubscriber } from 'svelte/reactivity';
import { fromStore, readable, toStore as watch, writable } from 'svelte/store';
import { checkFunction } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import { Scope } from '../lifetime/scope.js';
import { callSite } from '../probe/probe.js';
import type { ValueSource } from '../state/value-source.js';
import { Feed, type FeedHost } from './feed.js';
import { movingOn } from './inline-pipe.js';
import { misplaced } from './misplaced.js';
import { checkSource, isSameSource, type Source } from './source.js';

/** Svelte's store contract, as `Readable` of `svelte/store` has it. */
export interface Store<T> {
  subscribe(this: void, run: (value: T) => void, invalidate?: () => void): () => void;
}

/**
 * Calls `handler` with each value while the component is mounted. Pass a getter to follow a source that changes.
 * The stream's error goes to the nearest `<svelte:boundary>`.
 */
export function useSubscribe<T>(source: Source<T> | (() => Source<T>), handler: (value: T) => unknown): void {
  checkComponent('useSubscribe');
  checkFunction(handler, 'handler');
  if (typeof source !== 'function') checkSource(source);
  const read = typeof source === 'function' ? source : () => source;
  const atCaller = callSite();
  const host: FeedHost = { answers: true, fail: routeErrorsToBoundary() };
  let feed = new Feed<T>(undefined);
  let isMounted = false;

  const follow = (next: Source<T>): void => {
    if (isSameSource(next, feed.source)) return;
    feed.stop();
    feed = new Feed(next);
    const hasMovedOn = movingOn(read, next);
    feed.isLeaving = () => untrack(hasMovedOn);
    feed.handler = (value) => untrack(() => handler(value));
    // Values that come while subscribing are held: before the mount, the handler would find no DOM.
    atCaller(() => feed.open(host));
  };

  const rerun = effectFromInit(
    () => {
      try {
        const next = read();
        untrack(() => follow(next));
      } catch (error) {
        untrack(() => {
          follow(undefined);
          if (isMounted) host.fail(error);
        });
      }
      if (isMounted) release();
    },
    () => feed.stop(),
  );
  // An effect of its own, since the handler may change what the getter reads, and `run` won't follow its own changes.
  const release = effectFromInit(() => isMounted && untrack(() => feed.release()));
  onMount(() => {
    isMounted = true;
    // The getter may need what wasn't there at first, such as the element of a `bind:this`.
    if (!feed.source || feed.isLeaving?.()) rerun();
    else feed.release();
  });
}

/** A scope that is disposed with the component, on a server too. */
export function useScope(): Scope {
  checkComponent('useScope');
  const scope = new Scope();
  effectFromInit(
    () => {},
    () => scope.dispose(),
  );
  return scope;
}

/** A store of the current value of a `Property` or `BehaviorSubject`. */
export function toStore<T>(source: ValueSource<T>): Store<T>;
export function toStore<T>(source: Source<T>): Store<T | undefined>;
/**
 * A store of the latest value of `source`, which it subscribes to while the store has subscribers. Made in a
 * component, it gives the stream's error to the nearest `<svelte:boundary>`; made elsewhere, it reports it.
 */
export function toStore<T>(source: Source<T>, initial: NoInfer<T>): Store<T>;
export function toStore<T, I = undefined>(source: Source<T>, initial: I): Store<T | I>;
export function toStore(source: Source<unknown>, initial?: unknown): Store<unknown> {
  const atCaller = callSite();
  const fail = isInComponent() ? routeErrorsToBoundary() : report;
  const feed = new Feed(source);
  return readable(feed.read(initial), (set) => {
    set(feed.read(initial));
    if (typeof document === 'undefined' && isInComponent()) return;
    feed.handler = set;
    atCaller(() => feed.start({ answers: false, fail }));
    return () => feed.stop();
  });
}

/**
 * Runs `effect` in a browser: now, ahead of every child's `onMount`, and again when what it read changes or the result
 * is called. `run` is the one public way to such an effect without the compiler.
 */
function effectFromInit(effect: () => void, end: () => void = () => {}): () => void {
  let rerun: (() => void) | undefined;
  // Unlike `onDestroy`, this also ends with a component that never gets as far as mounting. It does nothing on a server.
  const track = createSubscriber((update) => {
    rerun = update;
    return end;
  });
  run(() => {
    track();
    if (rerun) effect();
  });
  onDestroy(end);
  return () => rerun?.();
}

/** A boundary catches only what an effect throws, and `watch` is Svelte's way to an effect without its compiler. */
function routeErrorsToBoundary(): (error: unknown) => void {
  const failures = writable<{ error: unknown } | undefined>();
  const failure = fromStore(failures);
  let early: { error: unknown } | undefined;
  let fail = (error: unknown): void => void (early = { error });
  onMount(() => {
    const stopWatching = watch(() => {
      if (failure.current) throw failure.current.error;
    }).subscribe(() => {});
    // Only now: some versions of Svelte let what an effect throws on its first run escape the boundary.
    failures.set(early);
    fail = (error) => failures.set({ error });
    return () => {
      fail = report;
      stopWatching();
    };
  });
  return (error) => fail(error);
}

function isInComponent(): boolean {
  try {
    getAllContexts();
    return true;
  } catch {
    return false;
  }
}

function checkComponent(helper: string): void {
  if (!isInComponent())
    throw misplaced(helper, 'while a Svelte component initialises. Later, add to a scope from useScope()');
}
