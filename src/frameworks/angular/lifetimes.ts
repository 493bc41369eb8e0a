import { DestroyRef, inject } from '@angular/core';
import { checkFunction, hasMethods, refuse } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { Scope } from '../../lifetime/scope.js';
import { toFinalizer, type Teardown } from '../../lifetime/teardown.js';
import { checkContext } from './context.js';

/**
 * Returns a scope that is disposed when the current component, directive or service is destroyed.
 *
 * @param destroyRef A `DestroyRef`, for a call outside an injection context.
 */
export function injectScope(
  destroyRef: { readonly destroyed?: boolean; onDestroy(callback: () => void): () => void } = injectDestroyRef(),
): Scope {
  if (!hasMethods(destroyRef, 'onDestroy')) refuse('destroyRef', 'a DestroyRef', destroyRef);
  const scope = new Scope();
  try {
    if (destroyRef.destroyed) scope.dispose();
    // An error that is thrown to Angular would skip the owner's remaining clean-up.
    else destroyRef.onDestroy(() => guarded(() => scope.dispose()));
  } catch (error) {
    // Before Angular 20, `destroyed` doesn't exist, and `onDestroy` throws if the injector or view is destroyed.
    if (!/^NG0(205|911)/.test((error as Error | undefined)?.message ?? '')) throw error;
    scope.dispose();
  }
  return scope;
}

/**
 * Returns the object that `create` returns, and disposes it when the current component, directive or service is
 * destroyed. `create` is called at once, on a server too, and may call `inject`.
 */
export function injectDisposable<T extends Teardown | null | undefined>(create: () => T): T {
  checkContext('injectDisposable');
  checkFunction(create, 'create');
  const object = create();
  if (object != null) injectScope().add(toFinalizer(object, 'The result of create'));
  return object;
}

function injectDestroyRef(): DestroyRef {
  checkContext('injectScope', ', or be given a DestroyRef');
  return inject(DestroyRef);
}
