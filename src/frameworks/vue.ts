/**
 * Composables that end their subscriptions with the component, or with any effect scope.
 * @module belfry/vue
 */
import { throwError } from 'rxjs';
import {
  computed,
  effect,
  ErrorCodes,
  getCurrentInstance,
  getCurrentScope,
  handleError,
  hasInjectionContext,
  inject,
  onActivated,
  onDeactivated,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  toValue,
  watch,
  watchPostEffect,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue';
import { checkBoolean, checkFunction, checkOptions } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import { Scope } from '../lifetime/scope.js';
import { callSite, type CallSite } from '../probe/probe.js';
import type { ValueSource } from '../state/value-source.js';
import { Binding, type BindingHost } from './binding.js';
import { isRebuiltPipe } from './inline-pipe.js';
import { misplaced } from './misplaced.js';
import { isSameSource, type Source } from './source.js';

export interface UseSubscribeOptions {
  /** Unsubscribes while `KeepAlive` has the component deactivated. Events of that time are missed. */
  pauseWhenDeactivated?: boolean | undefined;
}

/** Calls `handler` with each value until the component goes. The stream's error goes to Vue's error handling. */
export function useSubscribe<T>(
  source: MaybeRefOrGetter<Source<T>>,
  handler: (value: T) => unknown,
  options: UseSubscribeOptions = {},
): void {
  checkSetup('useSubscribe');
  checkFunction(handler, 'handler');
  checkOptions(options, { pauseWhenDeactivated: checkBoolean });
  const binding = bindingOf(source);
  if (isServerRendering()) return;
  const { start, stop } = follow(source, binding, handler, true, callSite());
  if (options.pauseWhenDeactivated && getCurrentInstance()) {
    onDeactivated(stop);
    onActivated(start);
  }
}

/** The current value of a `Property` or `BehaviorSubject`. */
export function useValue<T>(source: MaybeRefOrGetter<ValueSource<T>>): Readonly<Ref<T>>;
export function useValue<T>(source: MaybeRefOrGetter<Source<T>>): Readonly<Ref<T | undefined>>;
/** The latest value of `source`, and `initial` until the current source has emitted. */
export function useValue<T>(source: MaybeRefOrGetter<Source<T>>, initial: NoInfer<T>): Readonly<Ref<T>>;
export function useValue<T, I = undefined>(source: MaybeRefOrGetter<Source<T>>, initial: I): Readonly<Ref<T | I>>;
export function useValue(source: MaybeRefOrGetter<Source<unknown>>, initial?: unknown): Readonly<Ref<unknown>> {
  checkSetup('useValue');
  const binding = bindingOf(source);
  const changes = shallowRef({});
  if (!isServerRendering()) follow(source, binding, () => (changes.value = {}), false, callSite());
  return computed(() => changes.value && binding.value.read(initial));
}

/** A scope that is disposed with the component. On a server, where nothing unmounts, it is disposed from the start. */
export function useScope(): Scope {
  checkSetup('useScope');
  const scope = new Scope();
  if (isServerRendering()) scope.dispose();
  else onScopeDispose(() => scope.dispose());
  return scope;
}

function bindingOf<T>(source: MaybeRefOrGetter<Source<T>>): Readonly<Ref<Binding<T>>> {
  let subscribed: Binding<T> | undefined;
  const binding = computed((last?: Binding<T>) => {
    // State that goes there and back before a flush is no switch, even if it was read in between.
    subscribed = [last, subscribed].find((known) => known?.running);
    try {
      const next = toValue(source);
      return [last, subscribed].find((known) => known && isSameSource(next, known.source)) ?? new Binding(next);
    } catch (error) {
      if (!last) throw error;
      // As a source of its own, the error ends the last one, and goes where a stream's would.
      return new Binding<T>(throwError(() => error));
    }
  });
  // Read now, so that a wrong first source throws at the call.
  void binding.value;
  return binding;
}

/** Runs whichever binding is current, from now or from the end of hydration, until the effect scope ends. */
function follow<T>(
  source: MaybeRefOrGetter<Source<T>>,
  binding: Readonly<Ref<Binding<T>>>,
  handler: (value: T) => unknown,
  returnsResult: boolean,
  atCaller: CallSite,
): { start: () => void; stop: () => void } {
  const scope = getCurrentScope()!;
  const instance = getCurrentInstance();
  const host: BindingHost = {
    returnsResult,
    fail: (error) => (instance ? handleError(error, instance, ErrorCodes.COMPONENT_EVENT_HANDLER) : report(error)),
  };
  let running: Binding<T> | undefined;
  // Read through an effect of its own, the binding doesn't become a dependency of an effect that raises.
  const isSwitchPending = effect(
    () =>
      !!running &&
      binding.value !== running &&
      !isRebuiltPipe(() => toValue(source), binding.value.source, running.source),
    { scheduler() {} },
  );

  const stop = (): void => {
    const last = running;
    running = undefined;
    last?.stop();
  };
  const start = (): void => {
    const [previous, next] = [running, binding.value];
    if (!scope.active) return;
    if (next === previous) return next.flush();
    running = next;
    next.handler = handler;
    next.isSwitchPending = isSwitchPending;
    atCaller(() => next.start(host, previous));
  };

  onScopeDispose(stop);
  // In an array, so that it is called also when the binding has come back.
  watch(
    () => [binding.value],
    () => running && start(),
  );
  // The first render must match the server's, which saw no value. This comes after it, and before any `onMounted`.
  if (instance?.vnode.el && !instance.isMounted) {
    const unwatch = watchPostEffect(() => {
      unwatch();
      start();
    });
  } else start();

  return { start, stop };
}

function isServerRendering(): boolean {
  return hasInjectionContext() && !!inject(ssrContextKey, null);
}

function checkSetup(composable: string): void {
  if (!getCurrentScope()?.active) {
    throw misplaced(
      composable,
      "synchronously in a component's setup(), or in an effect scope. Later, add to a scope from useScope()",
    );
  }
}
