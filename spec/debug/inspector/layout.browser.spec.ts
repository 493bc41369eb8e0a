import { mountInspector } from 'belfry/debug';
import { expect, it, onTestFinished } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import { createEmitter, own } from '../../support/helpers';

const FILE = 'ShoppingCartSummaryPanelWithTotals.component.ts';

async function mountFloating(width, height) {
  const [oldWidth, oldHeight] = [innerWidth, innerHeight];
  onTestFinished(() => page.viewport(oldWidth, oldHeight));
  await page.viewport(width, height);
  own(mountInspector());
  const emitter = createEmitter({ name: 'ShoppingCartService.itemsChangedAfterCheckout' });
  // eslint-disable-next-line no-eval -- The subscription needs a site in a file with a long name.
  const subscription = (0, eval)(`(event) => event.subscribe()\n//# sourceURL=${FILE}`)(emitter.event);
  emitter.emit(1);
  const root = document.querySelector('belfry-inspector').shadowRoot;
  await expect.poll(() => root.querySelector('td')?.textContent).toBe(`${FILE}:1`);
  return { root, subscription };
}

it.each([
  [320, 640],
  [700, 300],
])('shows a whole site and reaches the timeline in a window of %i × %i', async (width, height) => {
  const { root } = await mountFloating(width, height);
  const [panel, events, site] = ['.panel', '.events', 'td'].map((selector) => root.querySelector(selector));
  for (const node of [panel, events, site]) expect(node.scrollWidth).toBe(node.clientWidth);
  expect(getComputedStyle(panel).overflowY).toBe('auto');
  for (const node of [site, root.querySelector('li')]) {
    node.scrollIntoView({ block: 'center' });
    const { left, right, top, bottom } = node.getBoundingClientRect();
    expect(node.contains(root.elementFromPoint((left + right) / 2, top + 2))).toBe(true);
    expect(node.contains(root.elementFromPoint((left + right) / 2, bottom - 2))).toBe(true);
  }
});

it('keeps the focus in the list when the focused event ends', async () => {
  const { root, subscription } = await mountFloating(700, 600);
  await page.getByRole('searchbox').click();
  await userEvent.keyboard('{Tab}{Tab}');
  expect(root.activeElement.localName).toBe('summary');
  subscription.dispose();
  await expect.poll(() => root.activeElement?.ariaLabel).toBe('Events');
});
