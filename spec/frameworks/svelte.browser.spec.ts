import { derive, Property } from 'belfry';
import { toStore, useScope, useSubscribe } from 'belfry/svelte';
import { Subject, throwError } from 'rxjs';
import { flushSync, mount, unmount } from 'svelte';
import { derived, fromStore, get, writable } from 'svelte/store';
import { expect, it } from 'vitest';
import { createEmitter, own, sleep } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import Guarded from './Guarded.svelte';

function run(setup) {
  const target = createContainer();
  let component = mount(Guarded, { target, props: { setup } });
  flushSync();
  const destroy = () => {
    if (component) unmount(component);
    component = undefined;
  };
  return { destroy: own(destroy), text: () => target.textContent.trim() };
}

it('feeds derived, and is subscribed only while the store is', async () => {
  const [emitter, property] = [createEmitter(), new Property(1)];
  const sum = derived([toStore(emitter.event, 10), toStore(property)], ([a, b]) => a + b);
  expect([get(sum), emitter.handlerCount]).toEqual([11, 0]);
  property.value = 2;
  const view = run(() => sum);
  emitter.emit(20);
  await expect.poll(view.text).toBe('22');
  view.destroy();
  expect(emitter.handlerCount).toBe(0);
});

it.each([
  ['toStore', (source) => derived(toStore(source), String)],
  ['useSubscribe', (source) => useSubscribe(source, () => {})],
])("%s gives a stream's error to the boundary, sooner or later", async (_, use) => {
  const source = new Subject();
  const views = [source, throwError(() => new Error('at once'))].map((each) => run(() => use(each)));
  source.error(new Error('later'));
  await expect.poll(() => views.map((view) => view.text())).toEqual(['caught later', 'caught at once']);
});

it('trips the boundary as soon as a derived property throws, unless it has recovered by the flush', async () => {
  const user = new Property({ name: 'Ann' });
  const name = derive(user, (user) => user.name);
  const view = run(() => toStore(name));
  flushSync(() => [null, { name: 'Bo' }].forEach((next) => user.set(next)));
  expect(view.text()).toBe('Bo');
  user.set(null);
  await expect.poll(view.text).toMatch(/^caught Cannot read/);
  expect(await takeReports()).toHaveLength(2);
});

it('reports the error of a store made outside a component', async () => {
  expect(
    get(
      toStore(
        throwError(() => 'failure'),
        'initial',
      ),
    ),
  ).toBe('initial');
  expect(await takeReports()).toEqual(['failure']);
});

it('ends its scope with the component, and at once what a timer adds later', async () => {
  const [source, counts] = [createEmitter(), []];
  const view = run(() => {
    const scope = useScope();
    scope.add(source.event.subscribe());
    setTimeout(() => scope.add(source.event.subscribe()) && counts.push(source.handlerCount));
  });
  counts.push(source.handlerCount);
  view.destroy();
  await sleep();
  expect(counts).toEqual([1, 0]);
});

it('runs the setup of useScope once, and ends what it adds or returns', () => {
  const [source, state] = [createEmitter(), fromStore(writable(0))];
  let runs = 0;
  const view = run(() => {
    useScope((scope) => {
      runs += 1 + state.current;
      scope.add(source.event.subscribe());
      return source.event.subscribe();
    });
  });
  flushSync(() => state.current++);
  expect([runs, source.handlerCount]).toEqual([1, 2]);
  view.destroy();
  expect(source.handlerCount).toBe(0);
});

it('says where a helper belongs', () => {
  for (const use of [useSubscribe, useScope])
    expect(use).toThrow(`${use.name}() must be called while a Svelte component initialises`);
});
