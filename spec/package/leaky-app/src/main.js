import { mountInspector, trackSubscriptions } from 'belfry/debug';
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import * as svelte from 'svelte';
import { createApp } from 'vue';
import { event } from './events.ts';
import SvelteLeaky from './Leaky.svelte';
import { Leaky } from './Leaky.tsx';
import VueLeaky from './Leaky.vue';

mountInspector(undefined, { rxjs: true });
const outlived = [];
const tracker = trackSubscriptions({ rxjs: true, onOutlived: (subscription) => outlived.push(subscription) });
const container = () => document.body.appendChild(document.createElement('div'));

function mount() {
  const [root, vue] = [createRoot(container()), createApp(VueLeaky)];
  flushSync(() => root.render(createElement(Leaky)));
  vue.mount(container());
  const component = svelte.mount(SvelteLeaky, { target: container() });
  svelte.flushSync();
  globalThis.app.unmount = () => {
    root.unmount();
    vue.unmount();
    svelte.unmount(component);
  };
}

if (import.meta.webpackHot) import.meta.webpackHot.accept('./Leaky.tsx');
const update = () => import.meta.webpackHot.check(true);

globalThis.app = { tracker, outlived, mount, update, event };
