import { delegate, fromOutside, fromShortcut } from 'belfry/dom';
import { JSDOM } from 'jsdom';
import { expect, it } from 'vitest';
import { logOf } from '../support/helpers';

it('does nothing without a DOM', () => {
  expect([fromShortcut('$mod+s'), fromOutside(() => document.body)].map(logOf)).toEqual([[], []]);
});

it("serves the nodes of a jsdom that isn't global", () => {
  const { document, KeyboardEvent, MouseEvent } = new JSDOM('<ul><li><b></b></li></ul><p></p>').window;
  const [list, leaf, menu] = ['ul', 'b', 'p'].map((tag) => document.querySelector(tag));
  const logs = [delegate(list, ':scope > li', 'click'), fromShortcut('a', { target: list }), fromOutside(menu)].map(
    logOf,
  );
  for (const type of ['pointerdown', 'pointerup', 'click']) leaf.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  leaf.dispatchEvent(new KeyboardEvent('keydown', { key: 'a', bubbles: true }));
  expect(logs.map(({ length }) => length)).toEqual([1, 1, 1]);
});

it('leaves typing to editable content in jsdom, which has no isContentEditable', () => {
  const html = '<div contenteditable><b></b><i contenteditable="false"></i></div><p></p>';
  const { document, KeyboardEvent } = new JSDOM(html).window;
  const log = logOf(fromShortcut('a', { target: document }));
  for (const element of document.body.querySelectorAll('*')) {
    element.dispatchEvent(new KeyboardEvent('keydown', { key: 'a', bubbles: true }));
  }
  expect(log.map(({ target }) => target.localName)).toEqual(['i', 'p']);
});

it.each(['+', '$mod++', 'Shift+?', 'é', 'F12', 'Space', 'Control+Shift', '$mod+([0-9])'])(
  'takes the shortcut %j',
  (keys) => {
    expect(() => fromShortcut(keys)).not.toThrow();
  },
);

it.each([
  ['g i', /no sequence/],
  ['Control + s', /no spaces/],
  ['Ctrl+s', /modifiers such as/],
  ['shift+a', /modifiers such as/],
  ['([)', /regular expression/],
  ...['', ' ', 'Control+', '+s', '$mod', 'Control-s', 'Esc'].map((keys) => [keys, /ends in a key/]),
  [[], /at least one/],
  [['a', 1], /a string, not 1/],
  [undefined, /a string/],
])('refuses the shortcut %j at the call', (keys, message) => {
  expect(() => fromShortcut(keys)).toThrow(TypeError);
  expect(() => fromShortcut(keys)).toThrow(message);
});

it('refuses wrong options and targets at the call', () => {
  for (const target of [null, '#dialog', { current: null }]) {
    expect(() => fromShortcut('a', { target })).toThrow(/^options.target must be an element/);
  }
  expect(() => fromShortcut('a', { priority: NaN })).toThrow(RangeError);
  expect(() => fromShortcut('a', { infields: true })).toThrow(/^A key of options/);
  for (const inside of [null, undefined, '#menu', { current: null }, [], [null]]) {
    expect(() => fromOutside(inside)).toThrow(/^inside must be an element/);
  }
});
