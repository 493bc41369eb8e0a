// Angular's declarations need the DOM's, also in a project that has left them out.
/// <reference lib="dom" preserve="true" />
import { ChangeDetectorRef, computed, inject, signal, untracked } from '@angular/core';
// The attribute lets Belfry's declarations, which are CommonJS, refer to Angular, which is ESM only.
import type { Signal, WritableSignal } from '@angular/core' with { 'resolution-mode': 'import' };
import { checkFunction, isObject } from '../../errors/arguments.js';
import { callSite } from '../../probe/probe.js';
import type { Property } from '../../state/property.js';
import type { ValueSource } from '../../state/value-source.js';
import { checkProperty, type Source } from '../source.js';
import { checkContext, isServer } from './context.js';
import { injectBinding } from './inject-binding.js';

/**
 * Calls `handler` with each value until the current component, directive or service is destroyed. Like a listener in a
 * template, each call marks the view for checking. The source's error goes to Angular's `ErrorHandler`.
 *
 * @param source An Observable, or a function that returns one. The function may read signals, such as inputs.
 */
export function injectSubscribe<T>(source: Source<T> | (() => Source<T>), handler: (value: T) => unknown): void {
  checkContext('injectSubscribe');
  checkFunction(handler, 'handler');
  const view = inject(ChangeDetectorRef, { optional: true });
  injectBinding(source, {
    handler: (value) => (view?.markForCheck(), handler(value)),
    returnsResult: true,
    withCallSite: callSite(),
  });
}

/** A signal of the current value of a `Property` or `BehaviorSubject`. */
export function injectValue<T>(source: ValueSource<T> | (() => ValueSource<T>)): Signal<T>;
export function injectValue<T>(source: Source<T> | (() => Source<T>)): Signal<T | undefined>;
/**
 * A signal of the latest value of `source`. It holds `initial` until the current source has emitted. The source's error
 * goes to Angular's `ErrorHandler`.
 *
 * @param source An Observable, or a function that returns one. The function may read signals, such as inputs.
 */
export function injectValue<T>(source: Source<T> | (() => Source<T>), initial: NoInfer<T>): Signal<T>;
export function injectValue<T, I = undefined>(source: Source<T> | (() => Source<T>), initial: I): Signal<T | I>;
export function injectValue(source: Source<unknown> | (() => Source<unknown>), initial?: unknown): Signal<unknown> {
  checkContext('injectValue');
  const changes = signal({});
  const binding = injectBinding(source, {
    handler: () => changes.set({}),
    returnsResult: false,
    withCallSite: callSite(),
  });
  return createSignal(() => (changes(), binding().read(initial)));
}

/**
 * A writable signal that reads and sets `property`, for two-way bindings such as `[(ngModel)]`.
 *
 * @param property A `Property`, or a function that returns one. The function may read signals, such as inputs.
 */
export function injectProperty<T>(property: Property<T> | (() => Property<T>)): WritableSignal<T> {
  checkContext('injectProperty');
  const isFunction = typeof property === 'function';
  const current = computed(() => checkProperty(isFunction ? property() : property));
  const changes = signal({});
  const handler = (): void => changes.set({});
  injectBinding(isFunction ? current : checkProperty(property), {
    handler,
    returnsResult: false,
    withCallSite: callSite(),
  });

  const read = (): T => (changes(), current().value);
  const readonly = createSignal(read);
  const set = (value: T): void => {
    const target = untracked(current);
    const before = target.value;
    untracked(() => target.set(value));
    // The subscription doesn't call the handler before the first change detection, on a server, or inside a batch.
    if (!Object.is(before, target.value)) handler();
  };
  const update = (change: (value: T) => T): void => set(change(untracked(current).value));
  return Object.assign(createSignal(read), { set, update, asReadonly: () => readonly }) as WritableSignal<T>;
}

/** On a server, no subscription announces a property's changes, so the signal must not cache its value there. */
function createSignal<T>(read: () => T): Signal<T> {
  // An object that is emitted again may have been changed in place.
  const cached = computed(read, { equal: (a, b) => Object.is(a, b) && !isObject(a) });
  return isServer() ? Object.assign(() => read(), cached) : cached;
}
