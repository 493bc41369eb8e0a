import { Emitter, Property, Scope } from 'belfry';
import { ValueController } from 'belfry/lit';
import * as react from 'belfry/react';
import { toStore } from 'belfry/svelte';
import * as vue from 'belfry/vue';
import type { LitElement } from 'lit';
import { derived, type Readable } from 'svelte/store';
import { reactive, ref } from 'vue';
import { is } from './same.js';

declare const host: LitElement;
const count = new Property(0);
const { event } = new Emitter<string>();

is(react.useValue(count))<number>();
is(react.useValue(event))<string | undefined>();
is(react.useValue(event, ''))<string>();
is(react.useValue(Math.random() ? count : null))<number | undefined>();
is(vue.useValue(() => count).value)<number>();
is(vue.useValue(ref(event), null).value)<string | null>();
is(vue.useValue(reactive({ count }).count).value)<number>();
is(derived([toStore(count), toStore(event, '')], ([n, text]) => text.repeat(n)))<Readable<string>>();
is(new ValueController(host, count).value)<number>();
is(new ValueController(host, () => event, '').value)<string>();
is(react.useValue<string>(event, ''))<string>();
is(react.useValue(new Emitter<string[]>().event, []))<string[]>();
// @ts-expect-error There may be no value yet, whatever type is expected.
export const text: string = react.useValue(event);
// @ts-expect-error The same in Vue.
export const textRef: { readonly value: string } = vue.useValue(event);
// @ts-expect-error The same in Svelte.
export const textStore: Readable<string> = toStore(event);
// @ts-expect-error The same in Lit.
export const textController: ValueController<string> = new ValueController(host, event);

is(react.useValue(() => count, []))<number>();
is(react.useValue(() => event, []))<string | undefined>();
is(react.useValue(() => event, [], ''))<string>();
is(react.useValue(() => (Math.random() ? event : null), [], null))<string | null>();
is(react.useValue(() => new Emitter<string[]>().event, [], []))<string[]>();
is(react.useValue(count, undefined, { serverValue: 0 }))<number>();
is(react.useValue(count, 0, { serverValue: 0 }))<number>();
is(react.useValue(new Property<'a' | 'b'>('a'), undefined, { serverValue: 'a' }))<'a' | 'b'>();
is(react.useValue(() => count, [], undefined, { serverValue: null }))<number | null>();
is(react.useValue(event, '', { serverValue: null }))<string | null>();
is(react.useDisposable(() => new Emitter<number>(), []))<Emitter<number>>();
is(react.useDisposable(() => (Math.random() ? count : null)))<Property<number> | null>();
react.useSubscribe(
  () => event,
  [],
  (value) => is(value)<string>(),
);
// @ts-expect-error A function needs its deps.
react.useValue(() => event);
// @ts-expect-error It can't be disposed.
react.useDisposable(() => ({}));
export const inputRef: import('react').Ref<HTMLInputElement> = react.useElement<HTMLInputElement>((input, scope) =>
  is([input.value, scope] as const)<readonly [string, Scope]>(),
);
export const anyRef: import('react').Ref<HTMLDivElement> = react.useElement((element) => element.focus());
is(new ValueController(host, (id, n) => (id.repeat(n) ? event : null), '', { args: () => ['a', 1] }).value)<string>();
is(new ValueController(host, (id) => (id ? count : count), undefined, { args: () => [host.id] }).value)<number>();
is(new ValueController(host, () => event, null, { args: () => [] }).value)<string | null>();
// @ts-expect-error The args don't fit.
new ValueController(host, (id: number) => (id ? event : null), '', { args: () => ['a'] });

using scope = new Scope();
scope.add(new DisposableStack()).use(event.subscribe());
