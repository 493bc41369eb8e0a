// Real input, native dialogs and the frameworks are in spec/engines.
import { fromDismiss, fromShortcut } from 'belfry/dom';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { own, sleep, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import { hidingNames } from './hiding';

/** Returns whether the keystroke was taken. */
const escape = (target = document.body, init = {}) =>
  !target.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape', bubbles: true, cancelable: true, ...init }));
const send = (target, type) => target.dispatchEvent(new PointerEvent(type, { bubbles: true, composed: true }));
const tap = (target) => ['pointerdown', 'pointerup'].forEach((type) => send(target, type));

/** Mounts `html`. `layer(element)` subscribes a layer, which logs its id and hides when it is dismissed. */
function setUp(html = '<div id="a"></div><div id="b"></div><div id="c"></div>') {
  const elements = Object.fromEntries([...createContainer(html).querySelectorAll('[id]')].map((e) => [e.id, e]));
  const closed = [];
  const layer = (element, options?, inside = element) =>
    own(fromDismiss(inside, options).subscribe(() => (closed.push(element.id), (element.hidden = true), false)));
  const closeAll = () => {
    while (escape());
    return closed.join('');
  };
  return { ...elements, closed, layer, closeAll };
}

describe('the top layer', () => {
  it.each(['abc', 'cba', 'bac'])('is the innermost, when they subscribe as %s', async (order) => {
    const page = setUp('<div id="a"><div id="b"><div id="c"></div></div></div>');
    for (const id of order) await page.layer(page[id]);
    expect(page.closeAll()).toBe('cba');
  });

  it('is the latest to be shown, whenever it subscribed', async () => {
    const { a, b, c, layer, closeAll } = setUp();
    for (const element of [a, b, c]) layer(Object.assign(element, { hidden: true }));
    for (const element of [c, a, b]) await (element.hidden = false);
    expect(closeAll()).toBe('bac');
  });

  it('is the latest to be shown and subscribed within one task', () => {
    const { a, b, c, layer, closeAll } = setUp('<p id="a" hidden></p><p id="b" hidden></p><p id="c" hidden></p>');
    for (const element of [c, a, b]) layer(Object.assign(element, { hidden: false }));
    expect(closeAll()).toBe('bac');
  });

  it('is the last in the document among those that appear together', () => {
    const { a, b, c, layer, closeAll } = setUp();
    for (const element of [c, b, a]) layer(element);
    expect(closeAll()).toBe('cba');
  });

  it('is one that closed and opened again', async () => {
    const { a, b, layer, closeAll } = setUp();
    for (const element of [a, b]) await layer(element);
    for (const hidden of [true, false]) await (a.hidden = hidden);
    expect(closeAll()).toBe('ab');
  });

  it('stays when a lower one subscribes again', async () => {
    const { a, b, layer, closeAll } = setUp();
    const first = await layer(a);
    await layer(b);
    first.dispose();
    await layer(a);
    expect(closeAll()).toBe('ba');
  });

  it('is a menu whose button is in another layer', async () => {
    const { a, b, button, layer, closeAll } = setUp('<p id="b"></p><p id="a"><button id="button"></button></p>');
    await layer(b, {}, [b, button]);
    await layer(a);
    expect(closeAll()).toBe('ba');
  });

  it.each(['hidden', 'inert', 'style="display: none"', 'style="visibility: hidden"'])(
    'is not within an element with %s',
    (attribute) => {
      const { a, b, layer, closeAll } = setUp(`<p id="a"></p><div ${attribute}><p id="b"></p></div>`);
      [a, b].forEach((element) => layer(element));
      expect(closeAll()).toBe('a');
    },
  );

  it('is not one that is absent, or of which only the button is shown', () => {
    const { a, b, button, layer, closeAll } = setUp('<p id="a"></p><p id="b" hidden></p><button id="button"></button>');
    layer(a);
    for (const inside of [[b, button], [button, b], () => null, () => [null, button], document.createElement('p')]) {
      layer(b, {}, inside);
    }
    expect(closeAll()).toBe('a');
  });

  it('may have display: contents, or be a form whose fields hide its members', () => {
    const page = setUp(`<div id="a" style="display: contents"></div><form>${hidingNames('input')}</form>`);
    const reasons = [];
    const form = own(fromDismiss(page.a.nextSibling).subscribe(({ reason }) => reasons.push(reason)));
    page.layer(page.a);
    escape();
    tap(document.body);
    form.dispose();
    escape();
    expect([reasons, page.closed]).toEqual([['escape', 'outside'], ['a']]);
  });

  it('may be a modal dialog within an inert element', () => {
    const { a, layer, closed } = setUp('<div inert><dialog id="a"></dialog></div>');
    a.showModal();
    layer(a);
    expect([escape(a), closed]).toEqual([true, ['a']]);
  });

  it('shields the layers below from what it has turned off', () => {
    const { a, b, c, layer, closed } = setUp();
    layer(a);
    layer(b, { escape: false });
    layer(c, { outside: false });
    tap(document.body);
    expect([[...closed], escape(), escape(), [...closed]]).toEqual([[], true, false, ['c']]);
    tap(document.body);
    expect(closed).toEqual(['c', 'b']);
  });
});

describe('Escape', () => {
  it("goes to a layer ahead of the page's shortcuts, but not of its own or of a higher priority", () => {
    const { a, field, layer, closed } = setUp('<p id="a"><input id="field"></p>');
    layer(a);
    const shortcuts = { page: {}, around: { target: document.body }, own: { target: field }, high: { priority: 1 } };
    for (const [name, options] of Object.entries(shortcuts)) {
      const subscription = own(
        fromShortcut('Escape', options).subscribe(() => (closed.push(name), subscription.dispose())),
      );
    }
    while (escape(field));
    expect(closed).toEqual(['own', 'high', 'a', 'around', 'page']);
  });

  it('closes no second layer after a listener has closed the top one, nor one that it opened', () => {
    const { a, b, c, layer, closed } = setUp();
    [a, b].forEach((element) => layer(element));
    const top = layer(c);
    c.addEventListener('keydown', () => top.dispose(), { once: true });
    escape(c);
    expect(closed).toEqual([]);
    b.addEventListener('keydown', () => layer(c), { once: true });
    escape(b);
    expect(closed).toEqual(['b']);
  });

  it('closes one layer while it is held, and none in a composition', () => {
    const { a, b, layer, closed } = setUp();
    [a, b].forEach((element) => layer(element));
    const taken = [{ isComposing: true }, {}, { repeat: true }].map((init) => escape(document.body, init));
    expect([taken, closed]).toEqual([[false, true, true], ['b']]);
  });
});

describe('a press', () => {
  it('closes no other layer if the top one closes before it ends', () => {
    const { a, b, layer, closed } = setUp();
    [a, b].forEach((element) => layer(element));
    send(document.body, 'pointerdown');
    b.hidden = true;
    send(document.body, 'pointerup');
    expect(closed).toEqual([]);
  });

  it('does not close the layer that it opens', () => {
    const { a, layer, closed } = setUp('<p id="a" hidden></p>');
    layer(a);
    send(document.body, 'pointerdown');
    a.hidden = false;
    send(document.body, 'pointerup');
    expect(closed).toEqual([]);
  });
});

it('reports a handler or an inside function that throws, and goes on', async () => {
  const { a } = setUp();
  own(fromDismiss(a).subscribe(throwing('handler')));
  own(fromDismiss(throwing('inside')).subscribe());
  await sleep();
  expect([escape(), escape(), await takeReports()]).toEqual([true, true, ['inside', 'handler', 'inside', 'handler']]);
});

it('leaves no listener and no observer', () => {
  const [added, removed] = ['addEventListener', 'removeEventListener'].map((name) =>
    [window, document].map((target) => vi.spyOn(target, name)),
  );
  const disconnect = vi.spyOn(MutationObserver.prototype, 'disconnect');
  onTestFinished(() => vi.restoreAllMocks());
  const { a, b, layer } = setUp();
  [layer(a), layer(b)].forEach((subscription) => subscription.dispose());
  const names = (spies) => spies.flatMap((spy) => spy.mock.calls.map(([name]) => name)).sort();
  expect(names(added)).toContain('keydown');
  expect([names(removed), disconnect.mock.calls.length]).toEqual([names(added), 1]);
});

describe('layers that open without a plain click', () => {
  it('dismisses a list when the press opens the list of another field', async () => {
    const { a, b, first, second, closed, layer } = setUp(
      '<input id="first"><input id="second"><ul id="a"></ul><ul id="b" hidden></ul>',
    );
    layer(a, {}, [a, first]);
    layer(b, {}, [b, second]);
    send(second, 'pointerdown');
    b.hidden = false;
    await sleep();
    send(second, 'pointerup');
    expect(closed).toEqual(['a']);
  });

  it('lets a right click open a context menu anew', () => {
    const { a, b, closed, layer } = setUp();
    layer(a);
    b.dispatchEvent(new PointerEvent('pointerdown', { bubbles: true, button: 2 }));
    a.hidden = false;
    b.dispatchEvent(new PointerEvent('pointerup', { bubbles: true, button: 2 }));
    expect([closed, a.hidden]).toEqual([['a'], false]);
  });

  it('puts a layer above one that has faded in before it', async () => {
    const { a, b, closeAll, layer } = setUp(
      '<div id="a" hidden></div><div id="b" style="visibility: hidden; transition: visibility 20ms"></div>',
    );
    layer(a);
    layer(b);
    await sleep();
    b.style.visibility = 'visible';
    await new Promise((resolve) => b.addEventListener('transitionend', resolve));
    a.hidden = false;
    expect(closeAll()).toBe('ab');
  });
});
