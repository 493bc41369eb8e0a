// Real pointer input is in spec/engines.
import { fromOutside } from 'belfry/dom';
import { expect, it, onTestFinished, vi } from 'vitest';
import { logOf, own, sleep, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import { hidingNames } from './hiding';

const send = (target, type, pointerId = 1) =>
  target.dispatchEvent(new PointerEvent(type, { pointerId, bubbles: true }));
const tap = (target) => ['pointerdown', 'pointerup'].forEach((type) => send(target, type));

it('follows each pointer by itself', () => {
  const menu = createContainer();
  const log = logOf(fromOutside(menu));
  send(menu, 'pointerdown', 2);
  send(document.body, 'pointerdown', 3);
  for (const pointerId of [2, 3, 3]) send(document.body, 'pointerup', pointerId);
  expect(log.map(({ pointerId }) => pointerId)).toEqual([3]);
});

it('forgets a press whose end never came, as under a context menu', () => {
  const menu = createContainer();
  const log = logOf(fromOutside(menu));
  send(document.body, 'pointerdown');
  send(menu, 'pointerdown');
  send(document.body, 'pointerup');
  expect(log).toEqual([]);
});

it('asks a function each time, and reports its faults at the cost of that press', async () => {
  const menu = createContainer();
  let give;
  const log = logOf(fromOutside(() => give()));
  const counts = [() => menu, throwing('failed'), () => '#menu', () => null].map((each) => {
    give = each;
    tap(menu);
    return log.length;
  });
  expect([counts, await takeReports()]).toEqual([
    [0, 0, 0, 1],
    ['failed', new TypeError("What inside gives must be an element, null, or an array of them, not '#menu'")],
  ]);
});

it('stays subscribed when its handler throws', async () => {
  own(fromOutside(createContainer()).subscribe(throwing('failed')));
  tap(document.body);
  tap(document.body);
  expect(await takeReports()).toEqual(['failed', 'failed']);
});

it('takes a form as one element, whatever its fields are called', () => {
  const form = createContainer(`<form>${hidingNames('input')}</form>`).firstChild;
  const logs = [form, createContainer()].map((inside) => logOf(fromOutside(inside)));
  tap(form);
  expect(logs.map(({ length }) => length)).toEqual([0, 1]);
});

it('does not count the window losing the focus to another', async () => {
  const log = logOf(fromOutside(createContainer()));
  window.dispatchEvent(new FocusEvent('blur'));
  await sleep();
  expect(log).toEqual([]);
});

it('leaves no listener', () => {
  const [added, removed] = ['addEventListener', 'removeEventListener'].map((name) => vi.spyOn(window, name));
  onTestFinished(() => vi.restoreAllMocks());
  fromOutside(createContainer()).subscribe().dispose();
  expect(added).toHaveBeenCalled();
  expect(removed.mock.calls).toEqual(added.mock.calls);
});
