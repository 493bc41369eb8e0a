// One component for each framework. It shows the status and the data of the live value that `create` returns.
import '@angular/compiler';
import { Component } from '@angular/core';
import { Emitter, liveValue, Property } from 'belfry';
import { injectValue } from 'belfry/angular';
import { ValueController } from 'belfry/lit';
import { useValue as useReactValue } from 'belfry/react';
import { useValue as useVueValue } from 'belfry/vue';
import { html, LitElement } from 'lit';
import { createElement, StrictMode } from 'react';
import { vi } from 'vitest';
import { h } from 'vue';

export function setUpTitles() {
  const changes = new Emitter();
  const load = vi.fn(async () => ['loaded', 'more']);
  const apply = (titles, title) => [...titles, title];
  const create = () => liveValue(changes.event, { load, apply, initial: ['initial'], joined: new Property(true) });
  return { changes, load, create };
}

const textsOf = ({ status, data }) => [status, ...data];

export function reactView(create) {
  const bold = (text, key) => createElement('b', { key }, text);
  const View = () => createElement('p', null, textsOf(useReactValue(create, [])).map(bold));
  return createElement(StrictMode, null, createElement(View));
}

export const vueView = (create) => ({
  setup() {
    const state = useVueValue(create);
    const bold = (text) => h('b', text);
    return () => h('p', textsOf(state.value).map(bold));
  },
});

/** There is one class, because Angular warns of components that are alike. */
class AngularView {
  state = injectValue(AngularView.create);
  textsOf = textsOf;
}
const template = '<p>@for (text of textsOf(state()); track $index) {<b>{{ text }}</b>}</p>';
Component({ selector: 'app-root', template })(AngularView);

export const angularView = (create) => Object.assign(AngularView, { create });

export const litView = (create) =>
  class extends LitElement {
    state = new ValueController(this, create, undefined, { args: () => [] });
    renders = [];
    render() {
      this.renders.push(textsOf(this.state.value).join(''));
      return html`${this.renders.at(-1)}`;
    }
  };

/** What each framework renders on a server. One test checks that, and another hydrates it. */
export const SERVER_HTML = {
  React: '<p><b>stale</b><b>initial</b></p>',
  Vue: '<p><b>stale</b><b>initial</b></p>',
  Svelte: '<!--[--><p><!--[--><b>stale</b><b>initial</b><!--]--></p><!--]-->',
  Angular:
    '<!--nghm--><app-root ngh="0" ng-server-context="other"><p><b>stale</b><b>initial</b><!--container--></p></app-root>' +
    '<script id="ng-state" type="application/json">{"__nghData__":[{"t":{"2":"t0"},"c":{"2":[{"i":"t0","r":1,"x":2}]}}]}</script>',
};
