import {
  ErrorCodes,
  getCurrentInstance,
  getCurrentScope,
  handleError,
  hasInjectionContext,
  inject,
  onActivated,
  onDeactivated,
  shallowRef,
  ssrContextKey,
  watchPostEffect,
  type ComponentInternalInstance,
  type Ref,
} from 'vue';
import { checkBoolean, checkOptions } from '../../errors/arguments.js';
import { report } from '../../errors/report.js';
import { misplaced } from '../misplaced.js';

/** The options of `useSubscribe`, `useValue`, `useProperty`, `useScope` and `useElement`. */
export interface UseSubscribeOptions {
  /** Unsubscribes while `KeepAlive` has the component deactivated. Events that are raised meanwhile are missed. */
  pauseWhenDeactivated?: boolean | undefined;
}

export function checkSetup(composable: string): void {
  if (!getCurrentScope()?.active) {
    throw misplaced(
      composable,
      "synchronously in a component's setup(), or in an effect scope. Later, add to a scope from useScope()",
    );
  }
}

/** Returns a function that passes an error to the current component's error handling, or reports it if there is none. */
export function useErrorHandler(): (error: unknown) => void {
  const instance = getCurrentInstance();
  return (error) => (instance ? handleError(error, instance, ErrorCodes.COMPONENT_EVENT_HANDLER) : report(error));
}

export function isServerRendering(): boolean {
  return hasInjectionContext() && !!inject(ssrContextKey, null);
}

/** Only a component that is hydrating has an element before it is mounted. */
export function isHydrating(): boolean {
  const instance = getCurrentInstance();
  return !!instance?.vnode.el && !instance.isMounted;
}

/** Whether a composable should be subscribed now: not on a server, not while hydrating, and not while it is paused. */
export function useActive(options: UseSubscribeOptions): Readonly<Ref<boolean>> {
  checkOptions(options, { pauseWhenDeactivated: checkBoolean });
  const active = shallowRef(false);
  if (isServerRendering()) return active;

  const instance = getCurrentInstance();
  const pauses = !!instance && options.pauseWhenDeactivated;
  const start = (): void => void (active.value = !(pauses && isDeactivated(instance)));
  if (pauses) {
    onActivated(() => (active.value = true));
    onDeactivated(() => (active.value = false));
  }
  if (isHydrating()) {
    // The first render must match the server's, which had no values. This runs after it, and before any `onMounted`.
    const unwatch = watchPostEffect(() => {
      unwatch();
      start();
    });
  } else start();
  return active;
}

/** Checks the ancestors too, because `KeepAlive` marks only its direct child. */
function isDeactivated(instance: ComponentInternalInstance | null): boolean {
  return !!instance && (instance.isDeactivated || isDeactivated(instance.parent));
}
