// Which keystrokes a shortcut matches. A driver can't switch layouts, so these events carry each layout's key and code.
import { fromShortcut } from 'belfry/dom';
import { describe, expect, it } from 'vitest';
import { logOf, own } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';

const FLAGS = { Control: 'ctrlKey', Alt: 'altKey', Shift: 'shiftKey', Meta: 'metaKey', AltGr: 'modifierAltGraph' };

/** Returns whether the keystroke was taken. `modifiers` is as in 'Control Shift'. */
function strike(key, code = '', modifiers = '', { target = document.body, timeStamp, ...init } = {}) {
  const flags = Object.fromEntries(modifiers.split(' ').map((name) => [FLAGS[name], true]));
  const event = new KeyboardEvent('keydown', { key, code, bubbles: true, cancelable: true, ...flags, ...init });
  if (timeStamp) Object.defineProperty(event, 'timeStamp', { value: timeStamp });
  return !target.dispatchEvent(event);
}

/** Subscribes each shortcut, and returns the list of those that are notified. */
function listenTo(...shortcuts) {
  const heard = [];
  for (const keys of shortcuts) own(fromShortcut(keys).subscribe(() => void heard.push(keys)));
  return heard;
}

const everyKeyWith = (modifiers) =>
  [...'abcdefghijklmnopqrstuvwxyz0123456789[,/'].map((key) =>
    [...(modifiers.match(/Control|Alt(?!G)|Shift/g) ?? []), key].join('+'),
  );

describe('on each layout, a keystroke is at most one shortcut', () => {
  it.each([
    ['Russian', 'Control', 'ы', 'KeyS', 'Control+s'],
    ['Russian', 'Control Shift', 'Я', 'KeyZ', 'Control+Shift+z'],
    ['Russian', 'Control Alt', 'ы', 'KeyS', 'Control+Alt+s'],
    ['Russian', '', 'о', 'KeyJ', 'j'],
    ['Russian', 'Control', 'х', 'BracketLeft', 'Control+['],
    ['Greek', 'Control', 'σ', 'KeyS', 'Control+s'],
    ['Greek', 'Control', ';', 'KeyQ', 'Control+q'],
    ['Hebrew', 'Control', 'ד', 'KeyS', 'Control+s'],
    ['Hebrew', 'Control', "'", 'KeyW', 'Control+w'],
    ['Hebrew', '', '/', 'KeyQ', '/'],
    ['German', 'Control', 'z', 'KeyY', 'Control+z'],
    ['German', 'Control', 'ü', 'BracketLeft', undefined],
    ['German', 'Control Shift', '(', 'Digit8', 'Control+Shift+8'],
    ['German', 'AltGr', '@', 'KeyQ', undefined],
    ['German, Windows', 'Control Alt', '@', 'KeyQ', undefined],
    ['Polish, Windows', 'Control Alt AltGr', 'ś', 'KeyS', undefined],
    ['French', 'Control', 'a', 'KeyQ', 'Control+a'],
    ['French', 'Control', 'm', 'Semicolon', 'Control+m'],
    ['French', 'Control Shift', '?', 'KeyM', undefined],
    ['French', 'Control', 'é', 'Digit2', 'Control+2'],
    ['BÉPO', 'Control', 'é', 'KeyW', undefined],
    ['Dvorak', 'Control', 'o', 'KeyS', 'Control+o'],
    ['Dvorak', 'Control', 's', 'Semicolon', 'Control+s'],
    ['Dvorak', 'Control', ';', 'KeyZ', undefined],
    ['Dvorak', 'Control', "'", 'KeyQ', undefined],
    ['Dvorak', 'Alt', '.', 'KeyE', undefined],
    ['US', 'Control Shift', '&', 'Digit7', 'Control+Shift+7'],
    ['US', 'Control Shift', '{', 'BracketLeft', 'Control+Shift+['],
    ['Dvorak', 'Control Shift', '?', 'BracketLeft', undefined],
    ['US, Mac', 'Alt', '˙', 'KeyH', 'Alt+h'],
    ['US, Mac', 'Alt', 'å', 'KeyA', 'Alt+a'],
    ['US, Mac', 'Alt', 'Dead', 'KeyN', 'Alt+n'],
    ['US, Mac', 'Alt', '¡', 'Digit1', 'Alt+1'],
    ['US, Mac', 'Alt', '≤', 'Comma', 'Alt+,'],
    ['US, Firefox on a Mac', 'Alt AltGr', '˙', 'KeyH', 'Alt+h'],
    ['German, Mac', 'Alt', '@', 'KeyL', 'Alt+l'],
  ])('%s: %s %s on %s is %s', (_, modifiers, key, code, expected) => {
    const heard = listenTo(...everyKeyWith(modifiers));
    strike(key, code, modifiers);
    expect(heard).toEqual(expected ? [expected] : []);
  });

  it("follows a French Mac's own letter under Option", () => {
    const heard = listenTo('Alt+a', 'Alt+q');
    strike('æ', 'KeyQ', 'Alt', { keyCode: 65 });
    expect(heard).toEqual(['Alt+a']);
  });

  it('prefers the character that was typed to the physical key, whichever subscribed later', () => {
    const heard = listenTo('Control+-', 'Control+6', 'ы', 's');
    strike('-', 'Digit6', 'Control');
    strike('ы', 'KeyS');
    expect(heard).toEqual(['Control+-', 'ы']);
  });

  it('matches a symbol without the Shift or AltGr that types it, but no letter', () => {
    const heard = listenTo('?', '/', '[', 'Control++', 'a', 'Control+([1-9])');
    strike('?', 'Slash', 'Shift');
    strike('/', 'Digit7', 'Shift');
    strike('[', 'Digit8', 'Control Alt AltGr');
    strike('+', 'Equal', 'Control Shift');
    strike('A', 'KeyA', 'Shift');
    strike('/', 'Slash', 'Control Alt');
    strike('&', 'Digit1', 'Control');
    expect(heard).toEqual(['?', '/', '[', 'Control++', 'Control+([1-9])']);
  });

  it('leaves the characters of any layout to a text field', () => {
    const target = createContainer('<input>').firstChild;
    const heard = listenTo('j', 'Alt+h', 'Control+s');
    for (const args of [
      ['о', 'KeyJ', ''],
      ['˙', 'KeyH', 'Alt'],
      ['ы', 'KeyS', 'Control'],
    ])
      strike(...args, { target });
    expect(heard).toEqual(['Control+s']);
  });
});

describe('the spelling of a shortcut', () => {
  it.each([
    ['space', ' ', 'Space', ''],
    ['Spacebar', ' ', '', ''],
    ['CTRL+S', 's', 'KeyS', 'Control'],
    ['cmd+shift+keyk', 'K', 'KeyK', 'Meta Shift'],
    ['Option+up', 'ArrowUp', 'ArrowUp', 'Alt'],
    ['Mod+Return', 'Enter', 'Enter', /Mac/.test(navigator.platform) ? 'Meta' : 'Control'],
    ['Esc', 'Escape', 'Escape', ''],
    ['ctrl+plus', '+', 'NumpadAdd', 'Control'],
    ['ctrl', 'Control', 'ControlLeft', 'Control'],
    ['MediaPlayPause', 'MediaPlayPause', '', ''],
  ])('may be %s', (keys, ...keystroke) => {
    const heard = listenTo(keys);
    expect([strike(...keystroke), heard]).toEqual([true, [keys]]);
  });

  it.each(['Escpae', 'Ctrl+Entr', 'g ArowUp', 'gi', 'constructor'])(
    'is reported for %s, and the rest work',
    async (keys) => {
      const log = logOf(fromShortcut([keys, 'x']));
      strike('x');
      const reports = await takeReports();
      expect([log.length, reports.map(String)]).toEqual([1, [expect.stringContaining(`'${keys}' is not a known key`)]]);
    },
  );
});

describe('a sequence', () => {
  const type = (text, options?) => [...text].map((key) => strike(key, '', '', options));

  it('takes its last keystroke alone, ahead of a shortcut for that key', () => {
    const heard = listenTo('g i', 'g  a', 'i');
    expect([type('gigai'), heard]).toEqual([
      [false, true, false, true, true],
      ['g i', 'g  a', 'i'],
    ]);
  });

  it('may begin anywhere, but shares no keystroke with the one before', () => {
    const heard = listenTo('g g', 'a a b', 'b c');
    type('gggxaaabc');
    expect(heard).toEqual(['g g', 'a a b']);
  });

  it('is broken by another key, by typing in a field, by a keystroke that is prevented, and by a pause', () => {
    const [field, other] = createContainer('<input><p></p>').children;
    other.onkeydown = (event) => event.preventDefault();
    const heard = listenTo('g i');
    type('gxi');
    type('g', { target: field });
    type('ig');
    type('x', { target: other });
    type('i');
    type('g', { timeStamp: 1e9 });
    type('i', { timeStamp: 1e9 + 1001 });
    expect(heard).toEqual([]);
  });

  it('is not broken by a modifier or a held key, and works on another layout', () => {
    const heard = listenTo('g Shift+i', 'g g');
    strike('п', 'KeyG');
    strike('п', 'KeyG', '', { repeat: true });
    strike('Shift', 'ShiftLeft', 'Shift');
    strike('Ш', 'KeyI', 'Shift');
    expect(heard).toEqual(['g Shift+i']);
  });
});

describe('a focused control', () => {
  const KEYS = ['Space', 'Enter', 'ArrowDown', 'Home', 'a', 'Escape', 'Shift+Enter', 'Control+Enter'];

  /** The keys of `KEYS` that no shortcut gets while the innermost element of `html` has the focus. */
  function keptBy(html, optionsFor = () => ({})) {
    const container = createContainer(html);
    const target = [...container.querySelectorAll('*')].at(-1);
    const subscription = fromShortcut(KEYS, optionsFor(container.firstChild)).subscribe();
    const kept = KEYS.filter((chord) => {
      const names = chord.split('+');
      return !strike(names.pop().replace('Space', ' '), '', names.join(' '), { target });
    });
    subscription.dispose();
    return kept.join(' ');
  }
  const roles = (names) => names.split(' ').map((role) => `<div role="${role}"></div>`);
  const inputs = (types) => types.split(' ').map((type) => `<input type="${type}">`);

  it.each([
    [
      'Space Enter',
      ['<button>', '<summary>', ...inputs('submit reset button file color image'), ...roles('button switch')],
    ],
    ['Enter', ['<a href="#">', ...roles('link')]],
    ['Space', [...inputs('checkbox'), ...roles('checkbox')]],
    ['Space ArrowDown', [...inputs('radio'), ...roles('radio')]],
    ['ArrowDown Home', [...inputs('range'), ...roles('slider scrollbar separator')]],
    ['Space Enter ArrowDown Home', ['<video controls>', '<audio controls>', '<p role="toolbar"><button>']],
    ['Space Enter ArrowDown Home', roles('listbox option menu menuitem menuitemradio tab tree treeitem grid gridcell')],
    ['Space Enter ArrowDown Home a Shift+Enter', roles('textbox searchbox combobox spinbutton')],
    ['', ['<a>', '<video>', '<div tabindex="0">', ...roles('dialog listitem')]],
  ])('keeps %j', (expected, controls) => {
    expect(controls.map((html) => [html, keptBy(html)])).toEqual(controls.map((html) => [html, expected]));
  });

  it('keeps nothing with inFields, or when it or its widget is the target', () => {
    const targeted = ['<button>', '<p role="textbox">', '<ul role="menu"><button role="menuitem">'];
    const kept = targeted.map((html) => keptBy(html, (target) => ({ target })));
    expect([keptBy('<button>', () => ({ inFields: true })), ...kept]).toEqual(['', '', '', '']);
  });

  it('keeps its keys from a shortcut whose target is around it', () => {
    expect(keptBy('<section><button>', (target) => ({ target }))).toBe('Space Enter');
  });
});
