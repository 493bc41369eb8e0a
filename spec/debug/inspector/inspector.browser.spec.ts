import { mountInspector } from 'belfry/debug';
import { filter } from 'rxjs';
import { expect, it } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import { createEmitter, own, throwing } from '../../support/helpers';
import { createContainer } from '../../support/page';

function mount() {
  const container = createContainer();
  container.style.height = '600px';
  own(mountInspector(container));
  const root = container.firstChild.shadowRoot;
  return { root, texts: (selector) => [...root.querySelectorAll(selector)].map((node) => node.textContent) };
}

it('lists handlers in running order with calls and errors, and shows markup as text', async () => {
  const { root, texts } = mount();
  const markup = '<img src=x>';
  const emitter = createEmitter({ name: markup, onError() {} });
  emitter.event.subscribe(throwing('failed'));
  emitter.event
    .withPriority('first')
    .pipe(filter(Boolean))
    .subscribe(() => {});
  emitter.emit(markup);
  emitter.emit(0);
  await expect
    .poll(() => texts('td:is(:nth-child(2), :nth-child(3), :nth-child(5))'))
    .toEqual(['first', '1', '0', '0', '2', '2']);
  expect([texts('summary .name'), texts('.value'), root.querySelector('img')]).toEqual([
    [markup],
    ['0', `"${markup}"`],
    null,
  ]);
  expect(texts('.totals')).toEqual(['2 subscriptions on 1 event', '2 raises']);
});

it('works by keyboard, and keeps focus and folds across refreshes', async () => {
  const { root, texts } = mount();
  const [saved, closed] = ['saved', 'closed'].map((name) => createEmitter({ name }));
  for (const { event } of [saved, closed]) event.subscribe();
  await page.getByRole('searchbox').click();
  await userEvent.keyboard('SAV{Tab}{Tab}{Enter}');
  saved.event.subscribe();
  await expect.poll(() => texts('summary')).toEqual(['saved2']);
  expect([root.activeElement.localName, root.querySelector('details').open]).toEqual(['summary', false]);

  await userEvent.keyboard('{Tab}{Enter}');
  saved.emit('while paused');
  await expect.poll(() => texts('.totals')[1]).toBe('1 raise');
  expect(texts('.value')).toEqual([]);
  await userEvent.keyboard('{Enter}');
  expect(texts('.value')).toEqual(['"while paused"']);
});

it('draws a bounded page for 10,000 subscriptions and raises', async () => {
  const { root, texts } = mount();
  const emitters = Array.from({ length: 100 }, () => createEmitter());
  for (let n = 0; n < 10_000; n++) emitters[n % 100].event.withPriority(n).subscribe();
  for (let n = 0; n < 10_000; n++) emitters[n % 100].emit(n);
  await expect.poll(() => texts('.totals')).toEqual(['10,000 subscriptions on 100 events', '10,000 raises']);
  expect(root.querySelectorAll('*').length).toBeLessThan(10_000);
});

it('floats without a container, and leaves on disposal', () => {
  const inspector = mountInspector();
  expect(getComputedStyle(document.querySelector('belfry-inspector')).position).toBe('fixed');
  inspector.dispose();
  expect(document.querySelector('belfry-inspector')).toBeNull();
  expect(() => mountInspector('#panel')).toThrow(/^container must be a DOM element/);
});
