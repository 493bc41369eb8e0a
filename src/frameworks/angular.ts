/**
 * A scope that ends with a component, directive or service.
 * @module belfry/angular
 */
import { assertInInjectionContext, DestroyRef, inject } from '@angular/core';
import { hasMethods, refuse } from '../errors/arguments.js';
import { Scope } from '../lifetime/scope.js';
import { misplaced } from './misplaced.js';

/**
 * A scope that is disposed when the current injection context is destroyed.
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
    else destroyRef.onDestroy(() => scope.dispose());
  } catch (error) {
    // Before version 20 there is no `destroyed`, and an injector or a view that is gone throws.
    if (!/^NG0(205|911)/.test((error as Error | undefined)?.message ?? '')) throw error;
    scope.dispose();
  }
  return scope;
}

function injectDestroyRef(): DestroyRef {
  try {
    assertInInjectionContext(injectScope);
  } catch (cause) {
    throw misplaced(
      'injectScope',
      'in an injection context, such as a constructor or a field initialiser, or be given a DestroyRef',
      cause,
    );
  }
  return inject(DestroyRef);
}
