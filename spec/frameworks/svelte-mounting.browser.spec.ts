import { derive, ObservableList, Property } from 'belfry';
import { useScope, useSubscribe } from 'belfry/svelte';
import { Subject } from 'rxjs';
import { flushSync, mount, unmount } from 'svelte';
import { fromStore, get, writable } from 'svelte/store';
import { expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { createEmitter, own } from '../support/helpers';
import { createContainer } from '../support/page';
import Field from './Field.svelte';
import Guarded from './Guarded.svelte';

function run(Component, props) {
  const target = createContainer();
  const component = mount(Component, { target, props });
  own(() => unmount(component));
  flushSync();
  return target;
}

it('binds a property both ways, and waits for the mount with what needs the DOM', async () => {
  const [text, heard] = [new Property('a'), []];
  const input = run(Field, { text, heard: (what) => heard.push(what) }).querySelector('input');
  await userEvent.fill(input, 'b');
  const typed = text.value;
  flushSync(() => text.set('c'));
  expect([typed, input.value, heard]).toEqual(['b', 'c', ['input a!', 'input b!', '!', 'input c!']]);
});

it('shows a property that is derived from the items of a list', () => {
  const list = new ObservableList(['a']);
  const target = run(Guarded, { setup: () => derive(list.items, (items) => items.join('+')) });
  flushSync(() => list.push('b'));
  expect(target.textContent.trim()).toBe('a+b');
});

it('leaves nothing of a component that fails before it mounts', async () => {
  const source = createEmitter();
  const setup = () => {
    useSubscribe(source.event, () => {});
    useScope().add(source.event.subscribe());
    throw new Error('in setup');
  };
  const target = run(Guarded, { setup });
  await expect.poll(() => [target.textContent.trim(), source.handlerCount]).toEqual(['caught in setup', 0]);
});

it('gives a wrong source to the boundary, leaves the last one, and leaves stores working', async () => {
  const source = createEmitter();
  const chosen = writable(source.event);
  const state = fromStore(chosen);
  const target = run(Guarded, { setup: () => useSubscribe(() => state.current, String) });
  flushSync(() => chosen.set('wrong'));
  await expect.poll(() => target.textContent).toContain('caught source must be an RxJS Observable');
  expect([source.handlerCount, get(chosen)]).toEqual([0, 'wrong']);
});

it('does not ask again, for each value, a getter that opens its source', () => {
  const [open, heard] = [vi.fn(() => new Subject()), []];
  run(Guarded, { setup: () => useSubscribe(open, (n) => heard.push(n)) });
  const opened = open.mock.results.map(({ value }) => value);
  for (const subject of opened) subject.next(1);
  expect([heard, open.mock.calls.length]).toEqual([[1], opened.length]);
});
