import { EventBus, fromEvent, Lifecycle } from 'belfry';
import { mountInspector } from 'belfry/debug';
import { linkBus } from 'belfry/socket';
import { Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter, own } from '../../support/helpers';
import { createContainer } from '../../support/page';

function mount(options?) {
  const container = createContainer();
  own(mountInspector(container, options));
  const root = container.firstChild.shadowRoot;
  return (selector) => [...root.querySelectorAll(selector)].map((node) => node.textContent);
}

it('puts what has outlived its scope first, among events and among rows', async () => {
  const texts = mount();
  const [first, last] = ['a', 'z'].map((name) => createEmitter({ name }).event);
  first.subscribe();
  const lifecycle = new Lifecycle(() => last.subscribe());
  for (let n = 30; n > 0; n--) last.withPriority(n).subscribe();
  for (let run = 0; run < 2; run++) {
    lifecycle.start();
    lifecycle.stop();
    last.subscribe();
  }
  await expect.poll(() => texts('summary')).toEqual(['zoutlived34', 'a1']);
  expect(texts('td:first-child')[0]).toMatch(/^marks.browser.spec.ts:20 ×2 \(outlived\)$/);
});

it('names a DOM event with its target, as text', async () => {
  const texts = mount();
  const container = createContainer(
    '<button id="save"></button><p class="<b> x"></p><form id="f"><input name="id"><input name="localName"></form>',
  );
  for (const target of [...container.children, container, document, window])
    own(fromEvent(target, 'click').subscribe());
  await expect
    .poll(() => texts('summary .name'))
    .toEqual(['button#save', 'div', 'document', 'form#f', 'p.<b>', 'window'].map((target) => `click on ${target}`));
});

it('names an event of several targets after the first', async () => {
  const texts = mount();
  own(fromEvent(createContainer('<a id="one"></a><a></a><a></a>').querySelectorAll('a'), 'click').subscribe());
  await expect.poll(() => texts('summary .name')).toEqual(['click on a#one and 2 more']);
});

it('counts the calls of a link, each way', async () => {
  const texts = mount();
  const [bus, { port1, port2 }] = [own(new EventBus()), new MessageChannel()];
  linkBus(bus, port1, { events: ['saved'] });
  bus.emit('saved', 1);
  bus.emit('saved', 2);
  port2.postMessage({ belfry: 1, type: 'other', via: [] });
  const callsOn = (name) => texts('td:nth-child(3)')[texts('summary .name').indexOf(name)];
  await expect.poll(() => ['bus.all', 'message on MessagePort'].map(callsOn)).toEqual(['2', '1']);
});

it('shows plain RxJS subscriptions only when asked to', async () => {
  const [texts, plainTexts, subject] = [mount(), mount({ rxjs: true }), new Subject()];
  own(subject.subscribe(() => {}));
  createEmitter({ name: 'saved' }).event.subscribe();
  subject.next(1);
  await expect.poll(() => plainTexts('td:nth-child(3)')).toEqual(['1', '0']);
  await expect.poll(() => texts('summary .name')).toEqual(['saved']);
  expect(() => mountInspector(undefined, { rx: true })).toThrow(/^A key of options must be rxjs/);
});
