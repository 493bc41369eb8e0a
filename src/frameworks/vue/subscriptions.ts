import { computed, shallowRef, type MaybeRefOrGetter, type Ref } from 'vue';
import { checkFunction } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import { serverValueOf } from '../../state/server-value.js';
import type { ValueSource } from '../../state/value-source.js';
import type { Source } from '../source.js';
import { checkSetup, isHydrating, isServerRendering, type UseSubscribeOptions } from './component.js';
import { useBinding } from './use-binding.js';

/**
 * Calls `handler` with each value until the component unmounts. Pass a ref or a getter to follow a source that changes.
 * The source's error goes to `onErrorCaptured` and `app.config.errorHandler`.
 */
export function useSubscribe<T>(
  source: MaybeRefOrGetter<Source<T>>,
  handler: (value: T) => unknown,
  options?: UseSubscribeOptions,
): void {
  checkSetup('useSubscribe');
  checkFunction(handler, 'handler');
  useBinding(source, { handler, returnsResult: true, withCallSite: callSite() }, options);
}

/** A read-only ref of the current value of a `Property` or `BehaviorSubject`. For `v-model`, use `useProperty`. */
export function useValue<T>(
  source: MaybeRefOrGetter<ValueSource<T>>,
  initial: undefined,
  options: UseSubscribeOptions,
): Readonly<Ref<T>>;
/** A read-only ref of the current value of a `Property` or `BehaviorSubject`. For `v-model`, use `useProperty`. */
export function useValue<T>(source: MaybeRefOrGetter<ValueSource<T>>): Readonly<Ref<T>>;
export function useValue<T>(source: MaybeRefOrGetter<Source<T>>): Readonly<Ref<T | undefined>>;
/** A read-only ref of the latest value of `source`. It holds `initial` until the current source has emitted. */
export function useValue<T>(
  source: MaybeRefOrGetter<Source<T>>,
  initial: NoInfer<T>,
  options?: UseSubscribeOptions,
): Readonly<Ref<T>>;
export function useValue<T, I = undefined>(
  source: MaybeRefOrGetter<Source<T>>,
  initial: I,
  options?: UseSubscribeOptions,
): Readonly<Ref<T | I>>;
export function useValue(
  source: MaybeRefOrGetter<Source<unknown>>,
  initial?: unknown,
  options?: UseSubscribeOptions,
): Readonly<Ref<unknown>> {
  checkSetup('useValue');
  const changes = shallowRef({});
  const handler = (): unknown => (changes.value = {});
  // `sources.map(useValue)` passes the array as the third argument.
  const given = Array.isArray(options) ? undefined : options;
  const binding = useBinding(source, { handler, returnsResult: false, withCallSite: callSite() }, given);
  // The subscription starts after hydration, and replaces `changes` with its first value.
  const beforeSubscribing = isHydrating() ? changes.value : undefined;
  const get = (): unknown => {
    const rendered = changes.value === beforeSubscribing ? serverValueOf(binding.value.source) : undefined;
    return rendered ? rendered.value : binding.value.read(initial);
  };
  // On a server, no subscription announces a property's changes, so the ref must not cache its value there.
  // It still extends a `computed`, or Pinia would take it for state and send it to the browser.
  const cached = computed(get);
  return isServerRendering() ? (Object.create(cached, { value: { get } }) as Ref<unknown>) : cached;
}
