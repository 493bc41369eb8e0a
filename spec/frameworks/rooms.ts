import '@angular/compiler';
import * as ng from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { createApplication } from '@angular/platform-browser';
import { fromEvent, Slot } from 'belfry';
import { injectScope, injectSubscribe, injectValue } from 'belfry/angular';
import { ScopeController, ValueController } from 'belfry/lit';
import * as inReact from 'belfry/react';
import * as inVue from 'belfry/vue';
import { html, LitElement } from 'lit';
import { createElement, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { tap } from 'rxjs';
import * as svelte from 'svelte';
import * as vue from 'vue';
import { deferred } from '../support/helpers';
import Room from './Room.svelte';

// One component in each framework. It hears `sourceOf(id)` with `hear(id, value)`, shows `watched`, has a child that
// calls `childMounted`, and a button that `toggle` adds and removes, whose clicks go to `clicked`.
// `go(id)` and `toggle()` only change its state; `settle()` lets the framework catch up.

const react = (hydrates) => async (container, story) => {
  const [controls, mounted] = [{}, deferred()];
  const Child = () => useEffect(() => void story.childMounted(), []);
  const View = () => {
    const [id, go] = useState('a');
    const [open, setOpen] = useState(false);
    useEffect(() => mounted.resolve(Object.assign(controls, { go, setOpen })), []);
    inReact.useSubscribe(
      () => story.sourceOf(id),
      [id],
      (value) => story.hear(id, value),
    );
    const ref = inReact.useElement((button) => fromEvent(button, 'click').subscribe(story.clicked));
    const shown = createElement('p', null, inReact.useValue(story.watched, '-'));
    return createElement('div', null, shown, open && createElement('button', { ref }), createElement(Child));
  };
  if (hydrates) container.innerHTML = '<div><p>-</p></div>';
  const root = hydrates ? hydrateRoot(container, createElement(View)) : createRoot(container);
  if (!hydrates) root.render(createElement(View));
  await mounted.promise;
  const changes = [];
  return {
    go: (id) => changes.push(() => controls.go(id)),
    toggle: () => changes.push(() => controls.setOpen((open) => !open)),
    settle: () => flushSync(() => changes.splice(0).forEach((change) => change())),
    unmount: () => root.unmount(),
  };
};

const vueRoom = (hydrates) => (container, story) => {
  const [id, open, button] = [vue.ref('a'), vue.ref(false), vue.ref()];
  const Child = { setup: () => (vue.onMounted(story.childMounted), () => vue.h('i')) };
  const setup = () => {
    inVue.useSubscribe(
      () => story.sourceOf(id.value),
      (value) => story.hear(id.value, value),
    );
    inVue.useSubscribe(() => button.value && fromEvent(button.value, 'click'), story.clicked);
    const shown = inVue.useValue(story.watched, '-');
    return () => vue.h('div', [vue.h('p', shown.value), vue.h(Child), open.value && vue.h('button', { ref: button })]);
  };
  if (hydrates) container.innerHTML = '<div><p>-</p><i></i><!----></div>';
  const app = (hydrates ? vue.createSSRApp : vue.createApp)({ setup });
  app.mount(container);
  return {
    go: (next) => (id.value = next),
    toggle: () => (open.value = !open.value),
    settle: vue.nextTick,
    unmount: () => app.unmount(),
  };
};

const svelteRoom = (hydrates) => (target, story) => {
  if (hydrates) target.innerHTML = '<!--[--><p>-</p> <!--[!--><!--]--> <!----><!----><!--]-->';
  const room = (hydrates ? svelte.hydrate : svelte.mount)(Room, { target, props: { story }, recover: false });
  svelte.flushSync();
  return { go: room.go, toggle: room.toggle, settle: () => svelte.flushSync(), unmount: () => svelte.unmount(room) };
};

async function lit(container, story) {
  class Element extends LitElement {
    static properties = { room: {}, open: {} };
    shown = new ValueController(this, story.watched, '-');
    heard = new ValueController(this, (id) => story.sourceOf(id).pipe(tap((value) => story.hear(id, value))), null, {
      args: () => [this.room ?? 'a'],
    });
    clicks = new ValueController(
      this,
      (button) => button && fromEvent(button, 'click').pipe(tap(story.clicked)),
      null,
      {
        args: () => [this.querySelector('button')],
      },
    );
    createRenderRoot = () => this;
    render = () =>
      html`<p>${this.shown.value}</p>
        ${this.child}${this.open ? html`<button></button>` : ''}`;
  }
  class Child extends LitElement {
    scope = new ScopeController(this, story.childMounted);
  }
  for (const Class of [Element, Child]) customElements.define(`x-${crypto.randomUUID()}`, Class);
  const element = container.appendChild(Object.assign(new Element(), { child: new Child() }));
  const settle = async () => {
    while (!(await element.updateComplete));
  };
  await settle();
  return {
    go: (id) => (element.room = id),
    toggle: () => (element.open = !element.open),
    settle,
    unmount: () => element.remove(),
  };
}

async function angular(hostElement, story) {
  const Child = ng.Component({ selector: 'app-child', template: '', host: { id: crypto.randomUUID() } })(
    class {
      ngOnInit() {
        story.childMounted();
      }
    },
  );
  class View {
    open = ng.signal(false);
    shown = toSignal(story.watched, { initialValue: '-' });
    hearing = injectScope().add(new Slot());
    clicking = injectScope().add(new Slot());
    constructor() {
      this.go('a');
    }
    go(id) {
      this.hearing.set(story.sourceOf(id).subscribe((value) => story.hear(id, value)));
    }
    set button(ref) {
      if (ref) this.clicking.set(fromEvent(ref.nativeElement, 'click').subscribe(story.clicked));
      else this.clicking.clear();
    }
  }
  ng.ViewChild('button')(View.prototype, 'button');
  ng.Component({
    selector: `app-${crypto.randomUUID()}`,
    imports: [Child],
    template: '<p>{{ shown() }}</p><app-child />@if (open()) {<button #button></button>}',
  })(View);
  const app = await createApplication({ providers: [ng.provideZonelessChangeDetection()] });
  const { hostView, instance } = ng.createComponent(View, { environmentInjector: app.injector, hostElement });
  app.attachView(hostView);
  app.tick();
  return {
    go: (id) => instance.go(id),
    toggle: () => instance.open.update((open) => !open),
    settle: () => app.tick(),
    unmount: () => app.destroy(),
  };
}

async function angularHelpers(hostElement, story) {
  const Child = ng.Component({ selector: 'app-child', template: '', host: { id: crypto.randomUUID() } })(
    class {
      ngOnInit() {
        story.childMounted();
      }
    },
  );
  class View {
    id = ng.signal('a');
    open = ng.signal(false);
    element = ng.signal(undefined);
    shown = injectValue(story.watched, '-');
    constructor() {
      injectSubscribe(
        () => story.sourceOf(this.id()),
        (value) => story.hear(this.id(), value),
      );
      injectSubscribe(() => this.element() && fromEvent(this.element(), 'click'), story.clicked);
    }
    set button(ref) {
      ng.untracked(() => this.element.set(ref?.nativeElement));
    }
  }
  ng.ViewChild('button')(View.prototype, 'button');
  ng.Component({
    selector: `app-${crypto.randomUUID()}`,
    imports: [Child],
    template: '<p>{{ shown() }}</p><app-child />@if (open()) {<button #button></button>}',
  })(View);
  const app = await createApplication({ providers: [ng.provideZonelessChangeDetection()] });
  const { hostView, instance } = ng.createComponent(View, { environmentInjector: app.injector, hostElement });
  app.attachView(hostView);
  app.tick();
  return {
    go: (id) => instance.id.set(id),
    toggle: () => instance.open.update((open) => !open),
    settle: () => app.tick(),
    unmount: () => app.destroy(),
  };
}

export const rooms = {
  React: react(false),
  'React, hydrating': react(true),
  Vue: vueRoom(false),
  'Vue, hydrating': vueRoom(true),
  Svelte: svelteRoom(false),
  'Svelte, hydrating': svelteRoom(true),
  Lit: lit,
  Angular: angularHelpers,
  'Angular, with a scope': angular,
};
