/**
 * Helpers that end their subscriptions with the component, and a bridge to stores.
 * @module belfry/svelte
 */
import { getAllContexts, onDestroy, onMount, untrack } from 'svelte';
import { fromStore, readable, toStore as watch, writable } from 'svelte/store';
import { checkFunction } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import { Scope } from '../lifetime/scope.js';
import { callSite } from '../probe/probe.js';
import { checkSource, hasValue, listen, misplaced, startingValue, type Source, type ValueSource } from './source.js';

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
  const atCaller = callSite();
  const fail = routeErrorsToBoundary();

  onMount(() => {
    let followed: Source<T>;
    let subscription: ReturnType<typeof listen>;
    const stopWatching = watch(typeof source === 'function' ? source : () => source).subscribe((next) => {
      if (next === followed) return;
      followed = next;
      subscription?.unsubscribe();
      subscription = atCaller(() => listen(next, (value) => untrack(() => handler(value)), fail));
    });
    return () => {
      stopWatching();
      subscription?.unsubscribe();
    };
  });
}

/** A scope that is disposed with the component, on a server too. */
export function useScope(): Scope {
  checkComponent('useScope');
  const scope = new Scope();
  onDestroy(() => scope.dispose());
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
  return readable(startingValue(source, initial), (set) => {
    if (hasValue(source)) set(source.value);
    if (typeof document === 'undefined' && isInComponent()) return;
    const subscription = atCaller(() => listen(source, set, fail));
    return () => subscription?.unsubscribe();
  });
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
