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

using scope = new Scope();
scope.add(new DisposableStack()).use(event.subscribe());
