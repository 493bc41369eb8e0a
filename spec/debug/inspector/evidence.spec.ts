// @vitest-environment jsdom
import { EventEmitter } from 'node:events';
import { DisposableMap, fromEvent, Lifecycle, Scope, Slot } from 'belfry';
import { mountInspector } from 'belfry/debug';
import { fromShortcut } from 'belfry/dom';
import { ValueController } from 'belfry/lit';
import { useSubscribe, useValue } from 'belfry/react';
import { useSubscribe as useVueSubscribe } from 'belfry/vue';
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { interval, map, merge } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { effectScope } from 'vue';
import { createEmitter, own } from '../../support/helpers';
import { appendElement, mountPanel } from './support';

const ALL = { rxjs: true, native: true };
const noop = () => {};

/** Adds six rows, with a refresh after each, and returns the events that are marked. */
function grow({ texts }, addRow) {
  for (let n = 0; n < 6; n++) {
    addRow(n);
    texts('summary');
  }
  expect(parseInt(texts('.totals')[0])).toBeGreaterThanOrEqual(6);
  return texts('summary:has(.badge)');
}

function mountInReact(useHook) {
  const root = createRoot(appendElement());
  own(() => root.unmount());
  flushSync(() => root.render(createElement(() => void useHook())));
}

describe.each([{}, ALL])('with %o', (options) => {
  it.each(
    Object.entries({
      'a scope of its own': (event) => own(new Scope()).add(event.subscribe()),
      'a scope, through a pipe': (event) => own(event.pipe(map(String)).subscribe(noop)),
      'a scope, through plain RxJS': (event) => own(merge(event).subscribe(noop)),
      'a slot': (event) => own(new Slot()).set(event.subscribe()),
      'a map': (event) => own(new DisposableMap()).set(1, event.subscribe()),
      'a signal': (event) => event.subscribe(noop, { signal: own(new Scope()).signal }),
      'a signal, through a pipe': (event) =>
        event.pipe(map(String)).subscribe(noop, { signal: own(new Scope()).signal }),
      'a running setup': (event) =>
        own(
          new Lifecycle((scope) => {
            const subscription = event.subscribe();
            scope.add(() => subscription.dispose());
          }),
        ).start(),
      "React's useSubscribe": (event) => mountInReact(() => useSubscribe(event, noop)),
      "React's useValue, with an inline pipe": (event) => mountInReact(() => useValue(event.pipe(map(String)))),
      "Vue's useSubscribe": (event) => {
        const component = effectScope();
        own(() => component.stop());
        component.run(() => useVueSubscribe(event, noop));
      },
      "Lit's ValueController": (event) =>
        own(
          new ValueController({ addController: noop, removeController: noop, requestUpdate: noop }, event),
        ).hostConnected(),
      'an emitter of its own': () => createEmitter().event.subscribe(),
    }),
  )("doesn't mark rows that each have %s", (_, addRow) => {
    const [panel, { event }] = [mountPanel(options), createEmitter()];
    expect(grow(panel, () => addRow(event))).toEqual([]);
  });
});

it.each(
  Object.entries({
    'an adopted interval': (scope) => scope.adopt(setInterval(noop, 1e6), clearInterval),
    'an adopted observer': (scope) =>
      scope
        .adopt(new MutationObserver(noop), (observer) => observer.disconnect())
        .observe(document, { childList: true }),
    'a listener with a signal': () => {
      const controller = new window.AbortController();
      own(() => controller.abort());
      document.addEventListener('scroll', () => {}, { signal: controller.signal });
    },
    'a listener on their element': () => appendElement().addEventListener('click', noop),
  }),
)("doesn't mark rows that each have %s", (_, addRow) => {
  expect(grow(mountPanel(ALL), () => addRow(own(new Scope())))).toEqual([]);
});

/** Ends `subscription` after the test, in a way that the inspector doesn't take for an owner. */
const forget = (subscription) => own(() => subscription.unsubscribe());

it.each(
  Object.entries({
    'shortcut k on window': () => forget(fromShortcut('k').subscribe(noop)),
    'RxJS Observable': () => forget(interval(1e6).subscribe()),
    'click on body': () => forget(fromEvent(document.body, 'click').subscribe()),
    'message on EventEmitter': ({ socket }) => socket.on('message', () => {}),
    setInterval: () => {
      const timer = setInterval(noop, 1e6);
      own(() => clearInterval(timer));
    },
  }),
)('marks a leak of %s as one row', (name, leak) => {
  const app = { socket: new EventEmitter() };
  const panel = mountPanel({ ...ALL, emitters: [app.socket] });
  expect(grow(panel, () => leak(app))).toEqual([`${name}growing6`]);
  expect(panel.texts('td:first-child')).toEqual([expect.stringMatching(/^evidence.spec.ts:\d+ ×6 \(growing\)$/)]);
});

it("doesn't mark a list that gets its rows back, though their owner is unknown", () => {
  const [panel, { event }] = [mountPanel(), createEmitter()];
  const subscribe = () => event.subscribe();
  const rows = Array.from({ length: 6 }, subscribe);
  panel.texts('summary');
  for (const row of rows) row.dispose();
  expect(grow(panel, subscribe)).toEqual([]);
});

it('puts the largest leak first, and leaves out what is ignored', () => {
  const panel = mountPanel({ ignore: [/^known/] });
  const [a, b, known] = ['a', 'b', 'known'].map((name) => createEmitter({ name }).event);
  const marked = grow(panel, () => [a, b, b, known].forEach((event) => event.subscribe()));
  expect(marked).toEqual(['bgrowing12', 'agrowing6']);
});

it('shows what is left since a baseline, but not what was replaced', () => {
  const { texts, press } = mountPanel();
  const [page, few, many] = ['page', 'few', 'many'].map((name) => createEmitter({ name }).event);
  const openPage = () => own(page.subscribe());
  const first = openPage();
  press('Set baseline');
  first.dispose();
  openPage();
  expect(texts('p.note')).toEqual(['Nothing is left over since the baseline.']);
  for (const event of [few, many, many]) own(event.subscribe());
  expect([texts('summary'), texts('.totals')[0]]).toEqual([
    ['many2', 'few1'],
    '3 subscriptions on 2 events since the baseline',
  ]);
  press('Clear baseline');
  expect(texts('summary')).toEqual(['few1', 'many2', 'page1']);
});

it('lists nothing of its own, and says that nothing is active once everything is disposed', () => {
  const { texts } = mountPanel(ALL);
  mountPanel(ALL);
  createEmitter().event.subscribe().dispose();
  expect(texts('p.note')).toEqual(['No subscription that was made since the inspector was mounted is active.']);
});

it('removes its wrappers with the last inspector, and when it fails to mount', () => {
  const wrapped = () => [Scope.prototype.add, EventTarget.prototype.addEventListener];
  const before = wrapped();
  const first = mountInspector(undefined, ALL);
  const second = mountInspector(undefined, ALL);
  first.dispose();
  expect(Scope.prototype.add).not.toBe(before[0]);
  second.dispose();
  expect(() => mountInspector(document, ALL)).toThrow();
  expect(wrapped()).toEqual(before);
});
