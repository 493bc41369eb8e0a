/**
 * Helpers that end their subscriptions with the component, and a bridge to stores.
 * @module belfry/svelte
 */
import { getAllContexts, onDestroy, onMount, untrack } from 'svelte';
import { run } from 'svelte/legacy';
import { createSubscriber } from 'svelte/reactivity';
import { fromStore, readable, toStore as svelteToStore, writable } from 'svelte/store';
import { checkFunction } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import { Scope } from '../lifetime/scope.js';
import { callSite } from '../probe/probe.js';
import type { ValueSource } from '../state/value-source.js';
import { Binding, type BindingHost } from './binding.js';
import { createSwitchTest } from './inline-pipe.js';
import { misplaced } from './misplaced.js';
import { createLifecycle } from './setup.js';
import { checkSource, isSameSource, type Source } from './source.js';

/** Svelte's store contract, as `Readable` of `svelte/store` has it. */
export interface Store<T> {
  subscribe(this: void, run: (value: T) => void, invalidate?: () => void): () => void;
}

/**
 * Calls `handler` with each value while the component is mounted. Pass a getter to follow a source that changes.
 * The source's error goes to the nearest `<svelte:boundary>`.
 */
export function useSubscribe<T>(source: Source<T> | (() => Source<T>), handler: (value: T) => unknown): void {
  checkComponent('useSubscribe');
  checkFunction(handler, 'handler');
  if (typeof source !== 'function') checkSource(source);
  const read = typeof source === 'function' ? source : () => source;
  const withCallSite = callSite();
  const inBoundary = connectToBoundary();
  const host: BindingHost = { returnsResult: true, fail: (error) => inBoundary(rethrow(error)) };
  let binding = new Binding<T>(undefined);
  let isMounted = false;

  const follow = (next: Source<T>): void => {
    if (isSameSource(next, binding.source)) return;
    binding.stop();
    binding = new Binding(next);
    const hasSwitched = createSwitchTest(read, next);
    binding.isSwitchPending = () => untrack(hasSwitched);
    binding.handler = (value) => untrack(() => handler(value));
    // Values emitted during `subscribe` are buffered, because the handler would find no DOM before the mount.
    withCallSite(() => binding.startBuffered(host));
  };

  const rerun = createImmediateEffect(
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
      if (isMounted) scheduleFlush();
    },
    () => binding.stop(),
  );
  // Buffered values are delivered in a separate effect. The handler may change state that the getter reads, and Svelte
  // doesn't repeat an effect for that effect's own writes.
  const scheduleFlush = createImmediateEffect(() => isMounted && untrack(() => binding.flush()));
  onMount(() => {
    isMounted = true;
    // The getter may read something that exists only now, such as the element of a `bind:this`.
    if (!binding.source || binding.isSwitchPending?.()) rerun();
    else binding.flush();
  });
}

/**
 * Returns a scope that is disposed with the component, on a server too.
 *
 * @param setup Runs at once, but not on a server. What it adds to its scope ends with the component, and so does a
 * clean-up function or a subscription that it returns.
 */
export function useScope(setup?: (scope: Scope) => unknown): Scope {
  checkComponent('useScope');
  if (setup !== undefined) checkFunction(setup, 'setup');
  const scope = new Scope();
  const lifecycle = setup && scope.add(createLifecycle(setup));
  createImmediateEffect(
    () => untrack(() => lifecycle?.start()),
    () => scope.dispose(),
  );
  return scope;
}

/** A store of the current value of a `Property` or `BehaviorSubject`. */
export function toStore<T>(source: ValueSource<T>): Store<T>;
export function toStore<T>(source: Source<T>): Store<T | undefined>;
/**
 * A store of the latest value of `source`. It is subscribed to `source` while it has subscribers itself. If the store is
 * created in a component, the source's error goes to the nearest `<svelte:boundary>`. Otherwise the error is reported.
 */
export function toStore<T>(source: Source<T>, initial: NoInfer<T>): Store<T>;
export function toStore<T, I = undefined>(source: Source<T>, initial: I): Store<T | I>;
export function toStore(source: Source<unknown>, initial?: unknown): Store<unknown> {
  const withCallSite = callSite();
  const inBoundary = isInComponent() ? connectToBoundary() : undefined;
  const binding = new Binding(source);
  return readable(binding.read(initial), (set) => {
    set(binding.read(initial));
    // A component that is rendered on a server doesn't subscribe.
    if (typeof document === 'undefined' && isInComponent()) return;
    binding.handler = set;
    const host: BindingHost = {
      returnsResult: false,
      fail: (error) => (inBoundary ?? guarded)(rethrow(error)),
      onFailureChange: () => inBoundary?.(() => binding.read(initial)),
    };
    withCallSite(() => binding.start(host));
    return () => binding.stop();
  });
}

/**
 * Runs `effect` now, before any child mounts, and again when the state that it read changes. Returns a function that
 * forces another run. Without the compiler, Svelte's `run` is the only public way to create such an effect.
 *
 * `end` is called when the component is destroyed, possibly twice. On a server, `effect` never runs.
 */
function createImmediateEffect(effect: () => void, end: () => void = () => {}): () => void {
  let rerun: (() => void) | undefined;
  // In a browser, this calls `end` even if the component never mounts. On a server, `onDestroy` below calls it.
  const track = createSubscriber((update) => {
    rerun = update;
    return end;
  });
  run(() => {
    track();
    // `rerun` is never set on a server.
    if (rerun) effect();
  });
  onDestroy(end);
  return () => rerun?.();
}

/**
 * Returns a function that runs an action in an effect, because the nearest boundary catches only what an effect throws.
 * There is no `$effect` outside Svelte's compiler, so a dummy store is made with `toStore`, which creates an effect.
 * After the unmount, what an action throws is reported.
 */
function connectToBoundary(): (action: () => unknown) => void {
  const actions = writable<(() => unknown) | undefined>();
  const latest = fromStore(actions);
  let actionBeforeMount: (() => unknown) | undefined;
  let schedule = (action: () => unknown): void => void (actionBeforeMount = action);
  onMount(() => {
    const stopWatching = svelteToStore(() => void latest.current?.()).subscribe(() => {});
    // This comes after the effect's first run, because in some versions of Svelte an error in that run misses the boundary.
    actions.set(actionBeforeMount);
    schedule = actions.set;
    return () => {
      schedule = guarded;
      stopWatching();
    };
  });
  return (action) => schedule(action);
}

function rethrow(error: unknown): () => never {
  return () => {
    throw error;
  };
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
