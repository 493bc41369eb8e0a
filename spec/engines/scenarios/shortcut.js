import { fromEvent } from 'belfry';
import { fromShortcut } from 'belfry/dom';
import { take } from 'rxjs';
import { click, logOf, mount, own, press, sees, sleep } from '../page.js';

const keysOf = (keys, options) => logOf(fromShortcut(keys, options), ({ key }) => key);

/** Whether each keystroke so far had its default prevented. */
function watchDefaults() {
  const events = logOf(fromEvent(window, 'keydown', { capture: true }));
  return () => events.filter(({ key }) => key !== 'Control').map((event) => event.defaultPrevented);
}

async function typesUndisturbed(field, read) {
  const heard = keysOf(['a', 'Shift+B', 'Backspace', 'ArrowLeft', '$mod+a', '$mod+k', 'Escape']);
  await click(field);
  await press('a', 'Control+a', 'a', 'a', 'Backspace', 'ArrowLeft', 'Shift+B', 'Control+k', 'Escape');
  await sees(() => [read(field), heard], ['Ba', ['k', 'Escape']]);

  const forced = keysOf('a', { inFields: true });
  await press('a');
  await sees(() => [read(field), forced], ['Ba', ['a']]);
}

const valueOf = ({ value }) => value;

export default {
  async 'closes three nested layers, one Escape at a time'() {
    const closed = [];
    const prevented = watchDefaults();
    for (const name of ['page', 'dialog', 'menu']) {
      own(
        fromShortcut('Escape')
          .pipe(take(1))
          .subscribe(({ isTrusted }) => closed.push(isTrusted && name)),
      );
    }
    for (const expected of ['menu', 'menu,dialog', 'menu,dialog,page', 'menu,dialog,page']) {
      await press('Escape');
      await sees(() => closed.join(), expected);
    }
    await sees(prevented, [true, true, true, false]);
  },

  async 'closes only the top one of two modal dialogs'() {
    const { lower, upper } = mount('<dialog id="lower"><input></dialog><dialog id="upper"><input></dialog>');
    for (const dialog of [lower, upper]) {
      dialog.showModal();
      own(fromShortcut('Escape', { target: dialog }).subscribe(() => dialog.close('by shortcut')));
    }
    await press('Escape');
    await sees(() => [lower.open, upper.returnValue], [true, 'by shortcut']);
  },

  async 'leaves Escape to a modal dialog or a popover that opens above the page'() {
    const { modal, gone, popover, manual, deep, deepPopover, opener } =
      mount(`<dialog id="modal"><input id="gone"></dialog>
      <p id="popover" popover>popover</p><p id="manual" popover="manual">toast</p>
      <div id="host"><template shadowrootmode="open"><dialog id="deep"><input></dialog>
        <button id="opener">open</button><p id="deepPopover" popover>popover</p></template></div>`);
    const heard = keysOf('Escape');
    const opens = [
      [modal, () => modal.showModal()],
      [modal, () => (modal.showModal(), gone.remove())],
      [popover, () => popover.showPopover()],
      [deep, () => deep.showModal()],
      [deepPopover, () => (opener.focus(), deepPopover.showPopover())],
    ];
    for (const [element, open] of opens) {
      open();
      await press('Escape');
      await sees(() => [element.id, element.checkVisibility(), heard], [element.id, false, []]);
    }
    manual.showPopover();
    await press('Escape');
    await sees(() => heard, ['Escape']);
  },

  async "keeps a modal dialog's own Escape shortcut, except from a dialog above it"() {
    const { modal, upper } = mount('<dialog id="modal"><input><dialog id="upper"><input></dialog></dialog>');
    const targeted = fromShortcut('Escape', { target: modal }).pipe(take(1));
    const logs = [keysOf('Escape'), logOf(targeted, ({ key }) => key)];
    modal.showModal();
    logs.push(keysOf('Escape'));
    upper.showModal();
    const counts = () => logs.map((log) => log.length).join();
    for (const expected of ['0,0,0', '0,1,0', '0,1,1']) {
      await press('Escape');
      await sees(() => [modal.open, upper.open, counts()], [true, false, expected]);
    }
  },

  async 'keeps the Escape shortcut that one click subscribes just before it opens a dialog'() {
    const { modal, upper, opener } = mount(`<button id="opener">open</button>
      <dialog id="modal"><input></dialog><dialog id="upper"><input></dialog>`);
    let heard;
    opener.addEventListener('click', () => {
      heard = keysOf('Escape');
      modal.showModal();
    });
    await click(opener);
    await sleep(20);
    upper.showModal();
    await press('Escape');
    await sees(() => [upper.open, heard], [false, []]);
    await press('Escape');
    await sees(() => [modal.open, heard], [true, ['Escape']]);
  },

  async 'keeps the Escape shortcut of a dialog that a timer mounts, except from a dialog above it'() {
    const parents = [() => document.body, () => mount('<p id="host"></p>').host.attachShadow({ mode: 'open' })];
    for (const findParent of parents) {
      const [modal, upper] = [0, 1].map(() => document.createElement('dialog'));
      await sleep();
      const heard = keysOf('Escape');
      findParent().append(modal);
      modal.showModal();
      await press('Escape');
      await sees(() => [modal.open, heard], [true, ['Escape']]);
      document.body.appendChild(upper).showModal();
      await press('Escape');
      await sees(() => [upper.open, heard], [false, ['Escape']]);
      modal.close();
    }
  },

  async 'keeps a shortcut with underModal: false from firing behind a modal dialog'() {
    const { modal, gone, deep, deepGone } = mount(`<dialog id="modal"><button id="gone">ok</button></dialog>
      <div id="host"><template shadowrootmode="open">
        <dialog id="deep"><button id="deepGone">ok</button></dialog></template></div>`);
    const below = keysOf('j');
    const heard = keysOf('j', { underModal: false });
    for (const [dialog, button] of [
      [modal, gone],
      [deep, deepGone],
    ]) {
      dialog.showModal();
      await press('j');
      button.remove();
      await press('j');
      await sees(() => [below.length, heard], [2, []]);
      below.length = 0;
      dialog.close();
    }
    await press('j');
    await sees(() => [below, heard], [[], ['j']]);
  },

  async 'leaves their keys to controls, which act on them'() {
    const { button, link, summary, box, radio, next, range } = mount(`<button id="button">button</button>
      <a id="link" href="#">link</a><details><summary id="summary">summary</summary></details>
      <input id="box" type="checkbox"><input id="range" type="range" value="50">
      <input id="radio" type="radio" name="r" checked><input id="next" type="radio" name="r">`);
    const heard = keysOf(['Space', 'Enter', 'ArrowRight', 'j', 'Control+Enter']);
    const clicks = logOf(fromEvent([button, link], 'click'), (event) => (event.preventDefault(), event.target.id));
    const keystrokes = [
      [button, 'Space', 'Enter', 'j', 'Control+Enter'],
      [link, 'Enter', 'Space'],
      [summary, 'Space'],
      [box, 'Space'],
      [radio, 'ArrowRight'],
      [range, 'ArrowRight'],
    ];
    for (const [control, ...keys] of keystrokes) {
      control.focus();
      await press(...keys);
    }
    await sees(
      () => [clicks, summary.parentNode.open, box.checked, next.checked, range.value, heard],
      [['button', 'button', 'link'], true, true, true, '51', ['j', 'Enter', ' ']],
    );
  },

  async 'follows a sequence'() {
    const heard = keysOf('g Shift+I');
    await press('Shift+I', 'g', 'Shift+I');
    await sees(() => heard, ['I']);
  },

  async 'passes a key on: nearest target, highest priority, latest'() {
    const { panel, button, other } = mount('<p id="panel"><button id="button">b</button></p><p id="other"></p>');
    const calls = [];
    const prevented = watchDefaults();
    const layers = {
      'window high': { priority: 9 },
      'panel high': { target: panel, priority: 1 },
      'panel early': { target: panel },
      'panel late': { target: panel },
      button: { target: button, priority: -1 },
      other: { target: other },
      window: {},
    };
    for (const [name, options] of Object.entries(layers)) {
      own(fromShortcut('x', options).subscribe(() => calls.push(name) && false));
    }
    button.focus();
    await press('x');
    await sees(() => calls, ['button', 'panel high', 'panel late', 'panel early', 'window high', 'window']);
    await sees(prevented, [false]);
  },

  async 'matches modifiers exactly, and keys by code'() {
    const heard = keysOf(['$mod+k', 'KeyJ']);
    await press('k', 'Control+j', 'Control+k', 'j');
    await sees(() => heard, ['k', 'j']);
  },

  async 'leaves a keystroke that a listener has prevented'() {
    const heard = keysOf(['a', 'b']);
    own(fromEvent(document, 'keydown').subscribe((event) => event.key === 'a' && event.preventDefault()));
    await press('a', 'b');
    await sees(() => heard, ['b']);
  },

  async 'does not give a layer the keystroke that opened it'() {
    let heard;
    own(fromEvent(document, 'keydown').subscribe(() => (heard ??= keysOf(['a', 'b']))));
    await press('a', 'b');
    await sees(() => heard, ['b']);
  },

  'leaves typing in an input alone': () => typesUndisturbed(mount('<input id="field">').field, valueOf),

  'leaves typing in a textarea alone': () => typesUndisturbed(mount('<textarea id="field"></textarea>').field, valueOf),

  'leaves typing in contenteditable alone': () =>
    typesUndisturbed(mount('<div id="field" contenteditable><p><br></p></div>').field, (field) => field.textContent),

  'leaves typing in a field inside a shadow root alone': () =>
    typesUndisturbed(
      mount('<p id="host"><template shadowrootmode="open"><input id="field"></template></p>').field,
      valueOf,
    ),

  async 'takes letters on a checkbox, which is no text field'() {
    const heard = keysOf('a');
    mount('<input id="box" type="checkbox">').box.focus();
    await press('a');
    await sees(() => heard, ['a']);
  },
};
