import '@angular/compiler';
import { bootstrapApplication, provideClientHydration } from '@angular/platform-browser';
import { joined } from 'belfry';
import { useValue as useReactValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { Outbox, shareAcrossTabs } from 'belfry/tabs';
import { useValue as useVueValue } from 'belfry/vue';
import { createElement } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { hydrate, unmount } from 'svelte';
import { afterEach, beforeEach, describe, expect, inject, it, vi } from 'vitest';
import { createSSRApp, h } from 'vue';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';
import { angularView, litView, reactView, SERVER_HTML, setUpTitles, vueView } from './live-views';
import Titles from './Titles.svelte';

const complaints = [];
beforeEach(() => {
  for (const level of ['warn', 'error']) vi.spyOn(console, level).mockImplementation((text) => complaints.push(text));
  own(() => vi.restoreAllMocks());
});
afterEach(() => expect(complaints.splice(0)).toEqual([]));

function hydrateReact(container, element) {
  const root = hydrateRoot(container, element, { onRecoverableError: (error) => complaints.push(error) });
  return () => root.unmount();
}

function hydrateVue(container, component) {
  const app = createSSRApp(component);
  app.mount(container);
  return () => app.unmount();
}

describe.each(
  Object.entries({
    React: (container, create) => hydrateReact(container, reactView(create)),
    Vue: (container, create) => hydrateVue(container, vueView(create)),
    Svelte(target, create) {
      const component = hydrate(Titles, { target, props: { create }, recover: false });
      return () => unmount(component);
    },
    async Angular(container, create) {
      // Angular looks for its marker among the children of the body.
      const marker = document.body.appendChild(container.firstChild);
      const app = await bootstrapApplication(angularView(create), { providers: [provideClientHydration()] });
      marker.remove();
      return () => app.destroy();
    },
  }),
)('%s', (name, hydrateView) => {
  async function hydrateTitles(create) {
    const container = createContainer(SERVER_HTML[name]);
    const paragraph = container.querySelector('p');
    const end = await hydrateView(container, create);
    return { end, text: () => paragraph.isConnected && paragraph.textContent };
  }

  it('hydrates a live value, loads once, shows a change, and unsubscribes', async () => {
    const { create, load, changes } = setUpTitles();
    const view = await hydrateTitles(create);
    await expect.poll(view.text).toBe('liveloadedmore');
    changes.emit('pushed');
    await expect.poll(view.text).toBe('liveloadedmorepushed');
    await view.end();
    expect([load.mock.calls.length, changes.handlerCount]).toEqual([1, 0]);
  });

  it('hydrates a live value that has loaded already', async () => {
    const titles = await loadedTitles();
    const view = await hydrateTitles(() => titles);
    await expect.poll(view.text).toBe('liveloadedmore');
    await view.end();
  });
});

async function loadedTitles() {
  const titles = setUpTitles().create();
  own(titles.subscribe());
  await expect.poll(() => titles.value.status).toBe('live');
  return titles;
}

it('React loads once when it mounts a live value under StrictMode', async () => {
  const { create, load } = setUpTitles();
  const container = createContainer();
  const root = createRoot(container);
  own(() => root.unmount());
  root.render(reactView(create));
  await expect.poll(() => container.textContent).toBe('liveloadedmore');
  expect(load).toHaveBeenCalledOnce();
});

describe('Lit', () => {
  function upgrade(create, content = '') {
    const [tag, container] = [`x-${crypto.randomUUID()}`, createContainer()];
    container.setHTMLUnsafe(`<${tag}>${content}</${tag}>`);
    customElements.define(tag, litView(create));
    return container.firstChild;
  }

  it('loads a live value once, shows a change, and unsubscribes', async () => {
    const { create, load, changes } = setUpTitles();
    const element = upgrade(create);
    await expect.poll(() => element.shadowRoot.textContent).toBe('liveloadedmore');
    changes.emit('pushed');
    await expect.poll(() => element.shadowRoot.textContent).toBe('liveloadedmorepushed');
    element.remove();
    expect([load.mock.calls.length, changes.handlerCount]).toEqual([1, 0]);
  });

  it.each([
    ['what the server did', '<template shadowrootmode="open"></template>', ['staleinitial', 'liveloadedmore']],
    ['the current data if there was no server', '', ['liveloadedmore']],
  ])('first renders %s', async (_, content, renders) => {
    const titles = await loadedTitles();
    const element = upgrade(() => titles, content);
    await expect.poll(() => element.renders).toEqual(renders);
  });
});

it.each(
  Object.entries({
    React(container, sources) {
      const View = () => createElement('p', null, JSON.stringify(sources.map((source) => useReactValue(source))));
      return hydrateReact(container, createElement(View));
    },
    Vue(container, sources) {
      const setup = () => {
        const refs = sources.map(useVueValue);
        return () => h('p', JSON.stringify(refs.map((ref) => ref.value)));
      };
      return hydrateVue(container, { setup });
    },
  }),
)('%s hydrates an outbox that has items, and a connection that is open', async (_, hydrateView) => {
  const outbox = own(new Outbox(crypto.randomUUID(), () => new Promise(() => {})));
  const socket = own(new EventSocket(inject('origin')));
  const shared = own(shareAcrossTabs(crypto.randomUUID(), { open() {}, streams: { all: () => socket.messages } }));
  own(shared.streams.all().subscribe());
  await outbox.add('stored');
  await expect.poll(() => joined(shared.streams.all()).value).toBe(true);

  const sources = [outbox.items, socket.status, shared.role, joined(socket.messages), joined(shared.streams.all())];
  const container = createContainer('<p>[[],"idle","idle",false,false]</p>');
  own(hydrateView(container, sources));
  const current = [[expect.objectContaining({ item: 'stored' })], 'open', 'leader', true, true];
  await expect.poll(() => JSON.parse(container.textContent)).toEqual(current);
  await outbox.clear();
});
