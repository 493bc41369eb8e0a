import type { Signal, WritableSignal } from '@angular/core';
import { Emitter, Property, type ReadonlyProperty, type Scope, type Subscription } from 'belfry';
import { injectDisposable, injectProperty, injectSubscribe, injectValue } from 'belfry/angular';
import { fromRef, useDisposable, useElement, useProperty, useScope, useValue } from 'belfry/vue';
import { computed, reactive, ref, useTemplateRef, type Ref } from 'vue';
import { is } from './same.js';

const count = new Property(0);
const { event } = new Emitter<string>();
const pausing = { pauseWhenDeactivated: true };

is(useProperty(count))<Ref<number>>();
is(useProperty(() => count))<Ref<number>>();
is(useProperty(ref(count)))<Ref<number>>();
// @ts-expect-error It can't be set.
useProperty(count.asReadonly());
is(fromRef(ref('')))<ReadonlyProperty<string>>();
is(fromRef(computed(() => 1)))<ReadonlyProperty<number>>();
is(fromRef(() => [1]))<ReadonlyProperty<number[]>>();
is(useValue(count, undefined, pausing).value)<number>();
is(useValue(event, undefined, pausing).value)<string | undefined>();
is(useValue(event, '', pausing).value)<string>();
is(useDisposable(() => count))<Property<number>>();
useScope((scope) => is(scope)<Scope>());
useElement(useTemplateRef<HTMLInputElement>('input'), (input) => is(input)<HTMLInputElement>());
useElement(ref<HTMLInputElement>(), (input) => is(input)<HTMLInputElement>(), pausing);
is(reactive({ subscription: event.subscribe() }).subscription)<Subscription>();
is(reactive({ nested: new Property(event.subscribe()) }).nested)<Property<Subscription>>();

declare const input: Signal<Property<number>>;
is(injectValue(count))<Signal<number>>();
is(injectValue(input))<Signal<number>>();
is(injectValue(event))<Signal<string | undefined>>();
is(injectValue(event, ''))<Signal<string>>();
is(injectValue(() => (input().value ? event : null), null))<Signal<string | null>>();
is(injectValue(new Emitter<string[]>().event, []))<Signal<string[]>>();
// @ts-expect-error There may be no value yet.
export const text: Signal<string> = injectValue(event);
is(injectProperty(count))<WritableSignal<number>>();
is(injectProperty(input))<WritableSignal<number>>();
// @ts-expect-error It can't be set.
injectProperty(count.asReadonly());
is(injectDisposable(() => count))<Property<number>>();
injectSubscribe(
  () => event,
  (value) => is(value)<string>(),
);
