import { Observable } from 'rxjs';
import { computed, effectScope, isRef, toValue, watch, type Ref } from 'vue';
import { refuse } from '../../errors/arguments.js';
import { derive } from '../../state/derive.js';
import type { ReadonlyProperty } from '../../state/readonly-property.js';
import type { ValueSource } from '../../state/value-source.js';

/**
 * A read-only property that follows a ref or a getter, so that Vue's state can be piped and derived from. It notifies
 * its subscribers synchronously. It watches Vue's state only while it has subscribers, so it needs no disposal.
 *
 * @example
 * ```ts
 * import { fromRef } from 'belfry/vue';
 * import { ref } from 'vue';
 *
 * const count = ref(1);
 * fromRef(() => count.value * 2).subscribe(console.log); // → 2
 * count.value = 5; // → 10
 * ```
 */
export function fromRef<T>(source: Readonly<Ref<T>> | (() => T)): ReadonlyProperty<T> {
  if (!isRef(source) && typeof source !== 'function') refuse('source', 'a ref or a getter', source);
  // The error is stored, because a `computed` whose getter has thrown returns its previous value at the next read.
  const outcome = computed((): { value: T } | { error: unknown } => {
    try {
      return { value: toValue(source) };
    } catch (error) {
      return { error };
    }
  });
  const get = (): T => {
    if ('error' in outcome.value) throw outcome.value.error;
    return outcome.value.value;
  };
  const changes = new Observable<unknown>((subscriber) => {
    // The scope is detached, so that the watcher ends with the subscription, and not with the current component.
    const scope = effectScope(true);
    scope.run(() => watch(outcome, () => subscriber.next(undefined), { flush: 'sync', immediate: true }));
    return () => scope.stop();
  });
  return derive(Object.defineProperty(changes, 'value', { get }) as ValueSource<T>, (value) => value);
}
