import { effectScope, isRef, onScopeDispose, toValue, watch, watchSyncEffect, type Ref } from 'vue';
import { checkFunction, refuse } from '../../errors/arguments.js';
import { Scope } from '../../lifetime/scope.js';
import { toFinalizer, type Teardown } from '../../lifetime/teardown.js';
import { createLifecycle } from '../setup.js';
import { checkSetup, isServerRendering, useActive, useErrorHandler, type UseSubscribeOptions } from './component.js';

/**
 * Returns a scope that is disposed when the component unmounts. On a server, where nothing unmounts, it is disposed
 * from the start.
 *
 * @param setup Runs at once, but not on a server. What it adds to its scope ends with the component, and so does a
 * clean-up function or a subscription that it returns.
 */
export function useScope(setup?: (scope: Scope) => unknown, options: UseSubscribeOptions = {}): Scope {
  checkSetup('useScope');
  const scope = new Scope();
  if (isServerRendering()) scope.dispose();
  const onError = useErrorHandler();
  onScopeDispose(() => {
    try {
      scope.dispose();
    } catch (error) {
      // An error that is thrown to Vue here would abort the unmount.
      onError(error);
    }
  });
  if (setup !== undefined) {
    checkFunction(setup, 'setup');
    const lifecycle = scope.add(createLifecycle(setup));
    watch(useActive(options), (active) => (active ? lifecycle.start() : lifecycle.stop()), AT_ONCE);
  }
  return scope;
}

/**
 * Runs `setup` whenever the template ref gets an element, also under `v-if`. Its scope is disposed when that element is
 * removed. A clean-up function or a subscription that `setup` returns ends with the scope.
 */
export function useElement<E>(
  templateRef: Readonly<Ref<E | null | undefined>> | (() => E | null | undefined),
  setup: (element: E, scope: Scope) => unknown,
  options: UseSubscribeOptions = {},
): void {
  checkSetup('useElement');
  if (!isRef(templateRef) && typeof templateRef !== 'function') refuse('templateRef', 'a ref or a getter', templateRef);
  checkFunction(setup, 'setup');
  const active = useActive(options);
  watch(
    () => (active.value ? toValue(templateRef) : undefined),
    (element, _, onCleanup) => {
      if (element == null) return;
      const lifecycle = createLifecycle((scope) => setup(element, scope));
      onCleanup(() => lifecycle.dispose());
      lifecycle.start();
    },
    AT_ONCE,
  );
}

/**
 * Returns the object that `create` returns, and disposes it when the component unmounts. `create` is called on a server
 * too, so it should start nothing. Creating an `EventSocket` doesn't connect it.
 */
export function useDisposable<T extends Teardown | null | undefined>(create: () => T): T {
  checkSetup('useDisposable');
  checkFunction(create, 'create');
  const object = create();
  if (object == null) return object;
  const finalize = toFinalizer(object, 'The result of create');
  // Vue stops a child scope last, so the component's handlers have unsubscribed before the object is disposed.
  // Unlike `onScopeDispose`, the clean-up of a synchronous watcher also runs at the end of a server render.
  effectScope().run(() => watchSyncEffect((onCleanup) => onCleanup(finalize)));
  return object;
}

const AT_ONCE = { flush: 'sync', immediate: true } as const;
