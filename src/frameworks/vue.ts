/**
 * Composables that end their subscriptions with the component, or with any effect scope.
 * @module belfry/vue
 */
import {
  computed,
  ErrorCodes,
  getCurrentInstance,
  getCurrentScope,
  handleError,
  hasInjectionContext,
  inject,
  onActivated,
  onDeactivated,
  onMounted,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  toValue,
  watch,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue';
import { checkBoolean, checkFunction, checkOptions } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import { Scope } from '../lifetime/scope.js';
import { callSite, type CallSite } from '../probe/probe.js';
import { checkSource, listen, misplaced, startingValue, type Source, type ValueSource } from './source.js';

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
  const paused = shallowRef(false);
  if (options.pauseWhenDeactivated && getCurrentInstance()) {
    onDeactivated(() => (paused.value = true));
    onActivated(() => (paused.value = false));
  }
  const current = computed(() => toValue(source));
  follow(() => (paused.value ? null : current.value), handler, callSite());
}

/** The current value of a `Property` or `BehaviorSubject`. */
export function useValue<T>(source: MaybeRefOrGetter<ValueSource<T>>): Readonly<Ref<T>>;
export function useValue<T>(source: MaybeRefOrGetter<Source<T>>): Readonly<Ref<T | undefined>>;
/** The latest value of `source`, and `initial` until the current source has emitted. */
export function useValue<T>(source: MaybeRefOrGetter<Source<T>>, initial: NoInfer<T>): Readonly<Ref<T>>;
export function useValue<T, I = undefined>(source: MaybeRefOrGetter<Source<T>>, initial: I): Readonly<Ref<T | I>>;
export function useValue(source: MaybeRefOrGetter<Source<unknown>>, initial?: unknown): Readonly<Ref<unknown>> {
  checkSetup('useValue');
  const current = computed(() => toValue(source));
  const value = shallowRef(startingValue(current.value, initial));
  const reset = (): unknown => (value.value = startingValue(current.value, initial));
  follow(
    () => current.value,
    (next) => (value.value = next),
    callSite(),
    reset,
  );
  return computed(() => value.value);
}

/** A scope that is disposed with the component. On a server, where nothing unmounts, it is disposed from the start. */
export function useScope(): Scope {
  checkSetup('useScope');
  const scope = new Scope();
  if (isServerRendering()) scope.dispose();
  else onScopeDispose(() => scope.dispose());
  return scope;
}

function follow<T>(
  read: () => Source<T>,
  handler: (value: T) => unknown,
  atCaller: CallSite,
  onSwitch?: () => void,
): void {
  checkSource(read());
  if (isServerRendering()) return;
  const instance = getCurrentInstance();
  const fail = (error: unknown): void =>
    instance ? handleError(error, instance, ErrorCodes.COMPONENT_EVENT_HANDLER) : report(error);
  // While hydrating, the first render must match the server's, which saw no value.
  const hydrating = shallowRef(!!instance?.vnode.el && !instance.isMounted);
  if (hydrating.value) onMounted(() => (hydrating.value = false));

  watch(
    () => (hydrating.value ? null : read()),
    (source, _, onCleanup) => {
      onSwitch?.();
      const subscription = atCaller(() => listen(source, handler, fail));
      onCleanup(() => subscription?.unsubscribe());
    },
    { immediate: true },
  );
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
