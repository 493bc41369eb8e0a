import '@angular/compiler';
import { createComponent, provideZonelessChangeDetection } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { createElement, StrictMode } from 'react';
import { flushSync as flushReact } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { flushSync as flushSvelte } from 'svelte';
import { createClassComponent } from 'svelte/legacy';
import { createApp, h, nextTick, reactive } from 'vue';
import { Inbox as AngularInbox } from '../../docs/examples/frameworks/angular';
import SvelteInbox from '../../docs/examples/frameworks/Inbox.svelte';
import VueInbox from '../../docs/examples/frameworks/Inbox.vue';
import { Inbox as LitInbox } from '../../docs/examples/frameworks/lit';
import { Inbox as ReactInbox } from '../../docs/examples/frameworks/react';

const angular = await createApplication({ providers: [provideZonelessChangeDetection()] });

/** Each mounts the guide's component of its framework, and gives `update(props)` and `unmount()`. */
export const drivers = {
  react(container, props) {
    const root = createRoot(container);
    const update = (next) =>
      flushReact(() => root.render(createElement(StrictMode, null, createElement(ReactInbox, next))));
    update(props);
    return { update, unmount: () => root.unmount() };
  },
  vue(container, props) {
    const state = reactive({ ...props });
    const app = createApp(() => h(VueInbox, { ...state }));
    app.mount(container);
    return { update: (next) => Object.assign(state, next) && nextTick(), unmount: () => app.unmount() };
  },
  svelte(target, props) {
    const component = createClassComponent({ component: SvelteInbox, target, props: { ...props } });
    flushSvelte();
    return { update: (next) => flushSvelte(() => component.$set(next)), unmount: () => component.$destroy() };
  },
  angular(container, props) {
    const hostElement = container.appendChild(document.createElement('div'));
    const component = createComponent(AngularInbox, { environmentInjector: angular.injector, hostElement });
    angular.attachView(component.hostView);
    const update = (next) => {
      for (const [name, value] of Object.entries(next)) component.setInput(name, value);
      angular.tick();
    };
    update(props);
    return { update, unmount: () => component.destroy() };
  },
  async lit(container, props) {
    const inbox = container.appendChild(Object.assign(new LitInbox(), props));
    await inbox.updateComplete;
    return { update: (next) => Object.assign(inbox, next).updateComplete, unmount: () => inbox.remove() };
  },
};
