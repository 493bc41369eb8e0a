import {
  computed,
  effect,
  getCurrentScope,
  onScopeDispose,
  queuePostFlushCb,
  toValue,
  watch,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue';
import type { CallSite } from '../../probe/probe.js';
import type { Binding } from '../binding.js';
import { createSelector, createSwitcher } from '../reactive-source.js';
import type { Source } from '../source.js';
import { useActive, useErrorHandler, type UseSubscribeOptions } from './component.js';

/** Keeps `handler` subscribed to the current source until the effect scope ends. Returns the current source's binding. */
export function useBinding<T>(
  source: MaybeRefOrGetter<Source<T>>,
  subscriber: { handler: (value: T) => unknown; returnsResult: boolean; withCallSite: CallSite },
  options: UseSubscribeOptions = {},
): Readonly<Ref<Binding<T>>> {
  const scope = getCurrentScope()!;
  const active = useActive(options);
  const read = (): Source<T> => toValue(source);
  const binding = computed(createSelector(read, true));
  // Reading it now makes a wrong first source throw at the call.
  void binding.value;

  const { update, stop } = createSwitcher({
    ...subscriber,
    read,
    selected: () => binding.value,
    // Vue has no public `untrack`. An effect that is never scheduled takes the dependencies instead.
    untrack: (test) => effect(test, { scheduler() {} }),
    fail: useErrorHandler(),
    afterUpdate: queuePostFlushCb,
  });
  const sync = (): void => (active.value && scope.active ? update() : stop());
  onScopeDispose(stop);
  // The new array makes Vue call `sync` even if the binding has changed back, so that its buffer is flushed.
  watch(() => [binding.value], sync);
  watch(active, sync, { flush: 'sync' });
  sync();
  return binding;
}
