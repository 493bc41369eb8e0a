import { shallowRef, toRaw, toValue, triggerRef, watch, type MaybeRefOrGetter, type Ref } from 'vue';
import { callSite } from '../../probe/probe.js';
import type { Property } from '../../state/property.js';
import { isPlain } from '../plain-data.js';
import { checkProperty } from '../source.js';
import { checkSetup, type UseSubscribeOptions } from './component.js';
import { useBinding } from './use-binding.js';

/**
 * A writable ref that reads and sets `property`, for `v-model` and for the state of a Pinia store. Like a `shallowRef`,
 * it doesn't notice changes inside an object: assign a new object, or call `triggerRef`.
 */
export function useProperty<T>(property: MaybeRefOrGetter<Property<T>>, options?: UseSubscribeOptions): Ref<T> {
  checkSetup('useProperty');
  const read = (): Property<T> => checkProperty(toValue(property));
  // The value is always read from the property. This copy only makes Vue's effects run when the value changes.
  const latest = shallowRef<unknown>(read().value);
  // The handler may run inside an effect that sets the property. Reading `latest` there would make that effect depend
  // on it, so the handler compares with this plain copy.
  let known = read().value;
  // The property notifies of the same value if its `equals` says that the object was changed in place.
  const handler = (value: T): unknown =>
    Object.is(known, value) ? triggerRef(latest) : (latest.value = known = value);
  useBinding(read, { handler, returnsResult: false, withCallSite: callSite() }, options);

  const get = (): T => (void [latest.value, base.value], read().value);
  const set = (value: T): void => {
    const target = read();
    target.set(toRaw(value));
    // The handler isn't called on a server, or before a batch ends.
    latest.value = known = target.value;
  };

  // Pinia takes a writable `computed` for a getter, so the result extends a `shallowRef`. Pinia's `$patch` changes an
  // object in place, and then calls `triggerRef`. The property gets a copy, since it would ignore the same object.
  const base = shallowRef();
  watch(base, () => set(copyOf(get())), { flush: 'sync' });
  return Object.create(base, { value: { get, set } }) as Ref<T>;
}

function copyOf<T>(value: T): T {
  return Array.isArray(value) ? (value.slice() as T) : isPlain(value) ? { ...value } : value;
}
