import { computed, DestroyRef, effect, ErrorHandler, inject, Injector, untracked } from '@angular/core';
import { report } from '../../errors/report.js';
import type { CallSite } from '../../probe/probe.js';
import type { Binding } from '../binding.js';
import { createSelector, createSwitcher } from '../reactive-source.js';
import { checkSource, type Source } from '../source.js';
import { isServer } from './context.js';
import { injectScope } from './lifetimes.js';

/** Keeps `handler` subscribed to the current source until the caller is destroyed. Returns a signal of the binding. */
export function injectBinding<T>(
  source: Source<T> | (() => Source<T>),
  subscriber: { handler: (value: T) => unknown; returnsResult: boolean; withCallSite: CallSite },
): () => Binding<T> {
  if (typeof source !== 'function') checkSource(source);
  const read = typeof source === 'function' ? source : () => source;
  // On a server, no subscription would deliver the error of `read`, so reading the signal throws it.
  const selected = computed(createSelector(read, isServer()));
  if (isServer()) return selected;

  const injector = inject(Injector);
  const destroyRef = inject(DestroyRef);
  const scope = injectScope(destroyRef);
  const { update, stop } = createSwitcher({
    ...subscriber,
    read,
    selected,
    // An object from `injectDisposable` may emit as it is disposed, just before this subscription ends.
    // A raise may come from a template or a computed signal, where only untracked code may set signals.
    handler: (value) => (destroyRef.destroyed ? undefined : untracked(() => subscriber.handler(value))),
    untrack: (test) => () => untracked(test),
    fail(error) {
      // Injecting it earlier would be circular for a service that the app's own `ErrorHandler` depends on.
      const errorHandler = destroyRef.destroyed ? null : injector.get(ErrorHandler, null);
      if (errorHandler) untracked(() => errorHandler.handleError(error));
      else report(error);
    },
  });
  scope.add(stop);
  if (scope.disposed) return selected;

  // A function may read inputs, which are set after the constructor. The effect runs then, before the template does.
  if (typeof source === 'function') effect(() => (selected(), untracked(update)));
  else untracked(update);
  return selected;
}
