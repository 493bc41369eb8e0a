// What the scenarios of `fromDismiss` share: three layers named a, b and c, of which c is on top.
import { click, dragScrollbar, perform, press, sees } from './page.js';

/** Places each layer apart from the others and from the top left corner, on a page that scrolls. */
export const STYLE = `<style>body { height: 150vh; user-select: none } [id]:not([hidden]) { padding: 10px }
  #a, #b, #c { position: fixed; inset: 60px auto auto 60px; margin: 0 } #b { left: 180px } #c { left: 300px }</style>`;

export const pressOutside = () => perform(['move', { x: 20, y: 20 }], ['down'], ['up']);

/**
 * Checks that the layers close from the top, one for each Escape and then one for each press outside. `open` opens all
 * three. `findOpen` returns the elements of the open ones, from the bottom.
 */
export async function closesFromTheTop(open, findOpen) {
  const openIds = () =>
    findOpen()
      .map(({ id }) => id)
      .join('');
  for (const dismiss of [() => press('Escape'), pressOutside]) {
    await open();
    await sees(openIds, 'abc');
    await click(findOpen()[2]);
    for (const expected of ['ab', 'a', '']) {
      await dismiss();
      await sees(openIds, expected);
    }
  }
}

/** Checks that scrolling closes no layer, and that a press in the bottom layer closes only the top one. */
export async function staysOpenBelow(findOpen) {
  await dragScrollbar(document.scrollingElement);
  await click(findOpen()[0]);
  await sees(() => findOpen().length, 2);
}
