// @vitest-environment jsdom
import { fromEvent } from 'belfry';
import { Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter, own, throwing } from '../../support/helpers';
import { appendElement, mountPanel } from './support';

it.each([
  ['name', 'rare'],
  ['value', 'NEEDLE'],
  ['site', 'timeline.spec.ts'],
])('finds the 101st raise of a cause by its %s, and keeps it while others pass', (_, query) => {
  const { filter, texts } = mountPanel();
  const [noise, rare] = ['noise', 'rare'].map((name) => createEmitter({ name }));
  rare.event.subscribe(() => {});
  const button = appendElement('button');
  button.onclick = () => {
    for (let n = 0; n < 150; n++) (n === 100 ? rare : noise).emit(n === 100 ? 'needle' : undefined);
  };
  button.click();
  filter(query);
  expect(texts('li .name')).toEqual(['click on button', 'rare']);
  for (let n = 0; n < 1000; n++) noise.emit();
  expect(texts('li .name')).toEqual(['click on button', 'rare']);
  filter('absent');
  expect(texts('li')).toEqual(['No recent raise matches the filter.']);
});

it('draws each raise under its own cause, also through a queue', () => {
  const { texts } = mountPanel();
  const [queued, other] = [createEmitter({ reentrancy: 'queued' }), createEmitter()];
  queued.event.subscribe((n) => (n === 1 ? [2, 3].forEach((next) => queued.emit(next)) : other.emit(n * 10)));
  queued.emit(1);
  other.emit(4);
  expect(texts('.value')).toEqual(['4', '1', '2', '20', '3', '30']);
});

it('shows a DOM event or a plain value only if it causes a raise, and only once', () => {
  const { texts } = mountPanel({ rxjs: true });
  const [saved, subject, target] = [createEmitter({ name: 'saved' }), new Subject(), appendElement()];
  own(fromEvent(target, 'click').subscribe(() => [1, 2].forEach((n) => saved.emit(n))));
  own(fromEvent(target, 'mousemove').subscribe(() => {}));
  own(subject.subscribe((value) => saved.emit(value)));
  target.click();
  target.dispatchEvent(new Event('mousemove'));
  subject.next(3);
  expect(texts('li .name')).toEqual(['RxJS Subject', 'saved', 'click on div', 'saved', 'saved']);
});

it("doesn't blame a later raise on a handler that threw", () => {
  const { texts } = mountPanel();
  const failing = createEmitter({ name: 'failing', onError() {} });
  failing.event.subscribe(throwing('failed'));
  failing.emit();
  createEmitter({ name: 'later' }).emit();
  expect([texts('li .name'), texts('.cause')]).toEqual([['later', 'failing'], []]);
});
