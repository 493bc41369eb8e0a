import '@angular/compiler';
import { bootstrapApplication, provideClientHydration } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { renderToString as renderReact } from 'react-dom/server';
import { render as renderSvelte } from 'svelte/server';
import { expect, it } from 'vitest';
import { createSSRApp } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import { angularView, litView, reactView, SERVER_HTML, setUpTitles, vueView } from './live-views';
import Titles from './Titles.svelte';

async function renderAngular(View) {
  const providers = [provideServerRendering(), provideClientHydration()];
  const bootstrap = (context) => bootstrapApplication(View, { providers }, context);
  const page = await renderApplication(bootstrap, { document: '<app-root></app-root>', url: '/' });
  return /<body>(.*)<\/body>/s.exec(page)[1].replace(/ ng-version=".*?"/, '');
}

it.each([
  ['React', (create) => renderReact(reactView(create))],
  ['Vue', (create) => renderVue(createSSRApp(vueView(create)))],
  ['Svelte', (create) => renderSvelte(Titles, { props: { create } }).body],
  ['Angular', (create) => renderAngular(angularView(create))],
])("%s renders a live value's initial data, and loads nothing", async (name, render) => {
  const { create, load } = setUpTitles();
  expect([await render(create), load.mock.calls]).toEqual([SERVER_HTML[name], []]);
});

it('so does a Lit element, which a server never connects', () => {
  const { create, load } = setUpTitles();
  const View = litView(create);
  expect([new View().render().values, load.mock.calls]).toEqual([['staleinitial'], []]);
});
