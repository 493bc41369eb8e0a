import { fromEvent } from 'belfry';
import { delegate, fromDismiss, fromOutside, fromShortcut } from 'belfry/dom';
import { centreOf, click, logOf, mount, own, perform, press, sees, sleep } from '../page.js';

const touch = (type, ...elements) => [
  'devtools',
  'Input.dispatchTouchEvent',
  { type, touchPoints: elements.map(centreOf) },
];

export default {
  async 'leaves the keys of an IME composition alone'() {
    const { field } = mount('<input id="field">');
    const heard = logOf(fromShortcut(['Escape', 'Enter'], { inFields: true }), ({ key }) => key);
    const composing = logOf(fromEvent(field, 'keydown'), ({ isComposing }) => isComposing);
    await click(field);
    await perform(['devtools', 'Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 }]);
    await press('Escape');
    await perform(['devtools', 'Input.insertText', { text: '日本' }]);
    await press('Enter');
    await sees(() => [composing, heard, field.value], [[true, false], ['Enter'], '日本']);
  },

  async 'repeats a held key only with repeat, and keeps its default prevented'() {
    const events = logOf(fromEvent(window, 'keydown'));
    const logs = [fromShortcut('a'), fromShortcut('b', { repeat: true })].map((keys) => logOf(keys, ({ key }) => key));
    for (const key of ['a', 'b']) await perform(['keyDown', key], ['keyDown', key], ['keyDown', key], ['keyUp', key]);
    await sees(() => [logs.map(String), events.filter((event) => event.defaultPrevented).length], [['a', 'b,b,b'], 6]);
  },

  async 'matches the keystrokes of other layouts'() {
    const shortcuts = ['Control+s', 'Control+o', 'Alt+h', 'Control+Shift+7'];
    const logs = shortcuts.map((keys) => logOf(fromShortcut(keys), ({ key }) => key));
    const [ALT, CONTROL, SHIFT] = [1, 2, 8];
    const keystrokes = [
      ['ы', 'KeyS', CONTROL],
      ['o', 'KeyS', CONTROL],
      ['˙', 'KeyH', ALT],
      ['&', 'Digit7', CONTROL + SHIFT],
    ];
    for (const [key, code, modifiers] of keystrokes) {
      await perform(['devtools', 'Input.dispatchKeyEvent', { type: 'rawKeyDown', key, code, modifiers }]);
    }
    await sees(() => logs, [['ы'], ['o'], ['˙'], ['&']]);
  },

  async 'delegates a command, which does not bubble'() {
    const { button } = mount('<button id="button" commandfor="box" command="--flip">flip</button><p id="box"></p>');
    const log = logOf(delegate(document, 'p', 'command'), ({ event }) => event.command);
    await click(button);
    await sees(() => log, ['--flip']);
  },

  async 'keeps the tap that dismisses a layer from clicking what was behind its backdrop'() {
    const { button, modal, backdrop, panel, menu } =
      mount(`<button id="button">behind</button><dialog id="modal">modal</dialog>
      <div id="backdrop" style="position: fixed; inset: 0"><p id="panel" style="margin: 99px">panel</p></div>
      <p id="menu">menu</p>`);
    const calls = logOf(fromEvent(button, 'click'), () => 'click');
    const closers = [
      [menu, () => menu.remove()],
      [panel, () => backdrop.remove()],
      [modal, () => modal.close()],
    ];
    for (const [element, close] of closers) {
      if (element === modal) modal.showModal();
      own(fromDismiss(element).subscribe(() => (calls.push(element.id), close())));
      await sleep();
    }
    for (const count of [1, 2, 4]) {
      await perform(touch('touchStart', button), touch('touchEnd'));
      await sees(() => calls.length, count);
    }
    await sees(() => calls, ['modal', 'panel', 'menu', 'click']);
  },

  async 'counts a tap outside, but no swipe that ends inside and no scroll'() {
    const { menu, away } = mount(`<style>p { padding: 30px; touch-action: none }</style>
      <p id="menu">menu</p><p id="away">away</p>`);
    const log = logOf(fromOutside(menu), ({ pointerType }) => pointerType);
    await perform(touch('touchStart', away), touch('touchMove', menu), touch('touchEnd'));
    await perform(touch('touchStart', away), touch('touchCancel'));
    await perform(touch('touchStart', away), touch('touchEnd'));
    await click(away);
    await sees(() => log, ['touch', 'mouse']);
  },
};
