import { Emitter, Property, Scope } from 'belfry';
import { toStore, useScope as useSvelteScope } from 'belfry/svelte';
import { useDisposable, useElement, useProperty, useScope as useVueScope, useValue } from 'belfry/vue';
import { createPinia, defineStore } from 'pinia';
import { createElement } from 'react';
import { renderToString as renderReact } from 'react-dom/server';
import { render as renderSvelte } from 'svelte/server';
import { get } from 'svelte/store';
import { expect, it, vi } from 'vitest';
import { createSSRApp, onServerPrefetch } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import SvelteInbox from '../../docs/examples/frameworks/Inbox.svelte';
import VueInbox from '../../docs/examples/frameworks/Inbox.vue';
import { Inbox as ReactInbox } from '../../docs/examples/frameworks/react';
import Runner from './Runner.svelte';

it.each([
  ['React', (props) => renderReact(createElement(ReactInbox, props))],
  ['Vue', (props) => renderVue(createSSRApp(VueInbox, props))],
  ['Svelte', (props) => renderSvelte(SvelteInbox, { props }).body],
])('%s renders 1,000 pages with the current value, and subscribes nothing', async (_, render) => {
  const activate = vi.fn();
  const props = { unread: new Property(3), notices: new Emitter({ activate }).event };
  for (let page = 0; page < 1000; page++)
    expect((await render(props)).replace(/<!--.*?-->/g, '')).toContain('3 unread');
  expect(activate).not.toHaveBeenCalled();
});

it('leaves nothing of what a component adds to its scope', async () => {
  const emitter = new Emitter();
  await renderVue(createSSRApp({ setup: () => (useVueScope().add(emitter.event.subscribe()), () => null) }));
  expect(
    renderSvelte(Runner, { props: { setup: () => void useSvelteScope().add(emitter.event.subscribe()) } }).body,
  ).toBeTruthy();
  expect(emitter.handlerCount).toBe(0);
});

it('runs no setup', async () => {
  const setup = vi.fn();
  await renderVue(createSSRApp({ setup: () => (useVueScope(setup), useElement(() => ({}), setup), () => null) }));
  expect(renderSvelte(Runner, { props: { setup: () => void useSvelteScope(setup) } }).body).toBeTruthy();
  expect(setup).not.toHaveBeenCalled();
});

it("keeps the object of Vue's useDisposable for the render, and disposes it afterwards", async () => {
  let scope;
  const setup = () => ((scope = useDisposable(() => new Scope())), () => `disposed: ${scope.disposed}`);
  expect([await renderVue(createSSRApp({ setup })), scope.disposed]).toEqual(['disposed: false', true]);
});

it("renders and serialises a property in Pinia's state, without subscribing", async () => {
  const [count, pinia] = [new Property(1), createPinia()];
  const useStore = defineStore('counter', () => ({ count: useProperty(count) }));
  const setup = () => {
    const store = useStore();
    store.count++;
    count.value *= 10;
    return () => String(store.count);
  };
  expect(await renderVue(createSSRApp({ setup }).use(pinia))).toBe('20');
  expect(JSON.stringify(pinia.state.value)).toBe('{"counter":{"count":20}}');
});

it('renders a store without subscribing, though it subscribes outside a render', () => {
  const activate = vi.fn((emitter) => emitter.emit('live'));
  const store = toStore(new Emitter({ activate }).event, 'initial');
  expect(renderSvelte(Runner, { props: { setup: () => store } }).body).toContain('initial');
  expect([activate.mock.calls.length, get(store)]).toEqual([0, 'live']);
});

it("renders what Vue's onServerPrefetch has put in a property that was read before", async () => {
  const setup = () => {
    const user = new Property(null);
    const shown = useValue(user);
    onServerPrefetch(async () => shown.value ?? user.set(await Promise.resolve('Ann')));
    return () => String(shown.value);
  };
  expect(await renderVue(createSSRApp({ setup }))).toBe('Ann');
});

it("keeps useValue out of Pinia's state", async () => {
  const pinia = createPinia();
  const useStore = defineStore('user', () => ({ name: useValue(new Property('Ann')) }));
  const setup = () => {
    const store = useStore();
    return () => store.name;
  };
  expect([await renderVue(createSSRApp({ setup }).use(pinia)), pinia.state.value]).toEqual(['Ann', { user: {} }]);
});
