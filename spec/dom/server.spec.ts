import { delegate, fromDismiss, fromOutside, fromShortcut } from 'belfry/dom';
import { JSDOM } from 'jsdom';
import { config } from 'rxjs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { logOf, own } from '../support/helpers';

it('does nothing without a DOM', () => {
  expect([fromShortcut('$mod+s'), fromOutside(() => document.body)].map(logOf)).toEqual([[], []]);
});

it('has no layers without a DOM', () => {
  expect(logOf(fromDismiss(() => document.body))).toEqual([]);
});

it('logs a misspelt key on a server, where an unhandled error would end the process', () => {
  const { onUnhandledError } = config;
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => void (log.mockRestore(), (config.onUnhandledError = onUnhandledError)));
  config.onUnhandledError = null;
  fromShortcut('Escpae');
  expect(log.mock.calls.join()).toMatch(/'Escpae'.*not a known key/);
});

it('dismisses the layers of a jsdom from the top', () => {
  const { document, KeyboardEvent, MouseEvent } = new JSDOM('<div><p></p></div><ul hidden></ul>').window;
  const closed = [];
  for (const element of document.body.querySelectorAll('*')) {
    own(
      fromDismiss(element).subscribe(({ reason }) => (closed.push(`${element.localName} ${reason}`), element.remove())),
    );
  }
  document.body.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape', bubbles: true }));
  for (const type of ['pointerdown', 'pointerup']) document.body.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  expect(closed).toEqual(['p escape', 'div outside']);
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

it.each([
  '+',
  '$mod++',
  'Shift+?',
  'é',
  'F12',
  'Space',
  'Control+Shift',
  '$mod+([0-9])',
  'g i',
  'Ctrl+s',
  'shift+a',
  'Esc',
])('takes the shortcut %j', (keys) => {
  expect(() => fromShortcut(keys)).not.toThrow();
});

it.each([
  ['Control + s', /no spaces/],
  ['Contrl+s', /modifiers such as/],
  ['g+i', /modifiers such as/],
  ['([)', /regular expression/],
  ...['', ' ', 'Control+', '+s', '$mod', 'Control-s', 'g Control+'].map((keys) => [keys, /ends in a key/]),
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
    expect(() => fromDismiss(inside)).toThrow(/^inside must be an element/);
  }
  expect(() => fromDismiss(() => null, { escape: 'no' })).toThrow(/^options.escape must be a boolean/);
  expect(() => fromDismiss(() => null, { outsde: false })).toThrow(/^A key of options/);
});

it('knows the names of rare keys', () => {
  const log = vi.spyOn(console, 'error');
  onTestFinished(() => log.mockRestore());
  const { onUnhandledError } = config;
  config.onUnhandledError = null;
  fromShortcut(['Camera', 'Call', 'SpellCheck', 'LogOff', 'GroupNext', 'AllCandidates']);
  config.onUnhandledError = onUnhandledError;
  expect(log).not.toHaveBeenCalled();
});
