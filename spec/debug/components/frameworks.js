// Each function shows a component that calls `start(element)`, and removes it again. The component calls what `start`
// returned when it goes. Each has a listener of the framework's on its own element, which is no leak.
import '@angular/compiler';
import { Component, DestroyRef, ElementRef, inject, provideZoneChangeDetection } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { render as renderReact } from '@testing-library/react/pure.js';
import { render as renderVue } from '@testing-library/vue';
import { createElement, useEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { createApp, h, onMounted, onUnmounted, ref } from 'vue';

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());

function ReactWidget({ start }) {
  const element = useRef(null);
  useEffect(() => start(element.current), [start]);
  return createElement('button', { ref: element, onClick() {} });
}

const VueWidget = {
  props: ['start'],
  setup({ start }) {
    const element = ref();
    let stop;
    onMounted(() => (stop = start(element.value)));
    onUnmounted(() => stop());
    return () => h('button', { ref: element, onClick() {} });
  },
};

const AngularWidget = Component({ template: '<button (click)="(0)"></button>', host: { '(window:blur)': '(0)' } })(
  class {
    constructor() {
      inject(DestroyRef).onDestroy(inject('start')(inject(ElementRef).nativeElement));
    }
  },
);

function inContainer(use) {
  const container = document.body.appendChild(document.createElement('div'));
  use(container);
  container.remove();
}

export const FRAMEWORKS = {
  React: (start) =>
    inContainer((container) => {
      const root = createRoot(container);
      flushSync(() => root.render(createElement(ReactWidget, { start })));
      root.unmount();
    }),
  'React Testing Library': (start) => renderReact(createElement(ReactWidget, { start })).unmount(),
  Vue: (start) =>
    inContainer((container) => {
      const app = createApp(VueWidget, { start });
      app.mount(container);
      app.unmount();
    }),
  'Vue Testing Library': (start) => renderVue(VueWidget, { props: { start } }).unmount(),
  Angular(start) {
    const zone = globalThis.Zone ? [provideZoneChangeDetection()] : [];
    TestBed.configureTestingModule({ providers: [...zone, { provide: 'start', useValue: start }] });
    TestBed.createComponent(AngularWidget).detectChanges();
    TestBed.resetTestingModule();
  },
};
