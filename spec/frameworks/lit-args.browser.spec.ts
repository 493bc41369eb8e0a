import { Property, Scope } from 'belfry';
import { ScopeController, ValueController } from 'belfry/lit';
import { LitElement } from 'lit';
import { filter, map, scan, startWith } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter } from '../support/helpers';
import { createContainer } from '../support/page';

/** An element with a property `room`, which shows the controller that `control` makes. */
async function mount(control) {
  class Element extends LitElement {
    static properties = { room: {} };
    controller = control(this);
    render = () => this.controller.value;
  }
  customElements.define(`x-${crypto.randomUUID()}`, Element);
  const element = createContainer().appendChild(Object.assign(new Element(), { room: 'a' }));
  const after = async (step) => (step(), await element.updateComplete, element.shadowRoot.textContent);
  await element.updateComplete;
  return { element, after };
}

it('keeps the state of a pipe until its args change, and then starts from the initial value', async () => {
  const [source, made] = [createEmitter(), []];
  const countIn = (room) => {
    made.push(room);
    return source.event.pipe(
      filter((each) => each === room),
      scan((count) => count + 1, 0),
    );
  };
  const { element, after } = await mount(
    (host) => new ValueController(host, countIn, '-', { args: () => [host.room] }),
  );
  const texts = [await after(() => source.emit('a')), await after(() => source.emit('a'))];
  element.room = 'b';
  texts.push(element.controller.value, await after(() => source.emit('a')), await after(() => source.emit('b')));
  const container = element.parentNode;
  element.remove();
  const counts = [source.handlerCount, (container.append(element), source.handlerCount)];
  expect([texts, made, counts]).toEqual([
    ['1', '2', '-', '-', '1'],
    ['a', 'b'],
    [0, 1],
  ]);
});

it('shows the right part of a property, and its value past startWith, for pipes written inline', async () => {
  const [stock, source] = [new Property({ a: 1, b: 1 }), createEmitter()];
  const part = await mount((host) => new ValueController(host, () => stock.pipe(map((all) => all[host.room]))));
  const started = await mount((host) => new ValueController(host, () => source.event.pipe(startWith('start'))));
  expect([
    await part.after(() => (stock.set({ a: 2, b: 1 }), (part.element.room = 'b'))),
    await started.after(() => source.emit('later')),
  ]).toEqual(['1', 'later']);
});

it.each([
  ['source must be an RxJS Observable', (room) => [room], 'wrong'],
  ['options.args must be an array', (room) => (room === 'a' ? [room] : room)],
  ['options.args must give the same values', (room) => [room === 'a' ? room : { room }]],
])('fails the update with "%s", and leaves nothing subscribed', async (message, argsOf, other?) => {
  const source = createEmitter();
  const create = (room) => (room === 'a' ? source.event : other);
  const { element } = await mount((host) => new ValueController(host, create, '', { args: () => argsOf(host.room) }));
  element.room = 'b';
  await expect(element.updateComplete).rejects.toThrow(message);
  expect(source.handlerCount).toBe(0);
});

it('refuses args without a function to give them to', async () => {
  const [{ element }, { event }] = [await mount(() => ({})), createEmitter()];
  expect(() => new ValueController(element, event, '', { args: () => [] })).toThrow(/source must be a function/);
  expect(() => new ValueController(element, () => event, '', { args: [] })).toThrow(/^options.args must be a function/);
});

it('lets a controller that is disposed leave its scope', async () => {
  const [{ element }, scope] = [await mount(() => ({})), new Scope()];
  scope.add(new ValueController(element, null)).dispose();
  scope.add(new ScopeController(element, () => {})).dispose();
  expect(scope.size).toBe(0);
});
