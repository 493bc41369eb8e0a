import { fromEvent } from 'belfry';
import { fromDismiss, fromShortcut } from 'belfry/dom';
import { closesFromTheTop, pressOutside, staysOpenBelow, STYLE } from '../layers.js';
import { click, drag, logOf, mount, own, press, sees, sleep } from '../page.js';

function setOpen(element, isOpen) {
  if (element.popover) element.togglePopover(isOpen);
  else if (element.localName !== 'dialog') element.hidden = !isOpen;
  else if (isOpen) element.showModal();
  else element.close();
}

/** Mounts the layers, and subscribes those named in `subscribed` while they are still closed. */
function setUp(html, subscribed = 'cab') {
  const elements = mount(STYLE + html);
  const layers = [elements.a, elements.b, elements.c];
  for (const id of subscribed) own(fromDismiss(elements[id]).subscribe(() => setOpen(elements[id], false)));
  own(() => layers.forEach((layer) => setOpen(layer, false)));
  return {
    ...elements,
    findOpen: () => layers.filter((layer) => layer.checkVisibility()),
    openTogether: () => layers.forEach((layer) => setOpen(layer, true)),
    async openApart() {
      for (const layer of layers) await sleep(setOpen(layer, true));
    },
  };
}

const inShadow = (html) => `<div id="host"><template shadowrootmode="open">${STYLE}${html}</template></div>`;
const NESTED = '<div id="a" hidden>a<div id="b" hidden>b<div id="c" hidden>c</div></div></div>';
const PORTALS = ['c', 'a', 'b'].map((id) => `<div id="${id}" hidden>${id}</div>`);

export default {
  async 'closes nested layers that opened together'() {
    const { openTogether, findOpen } = setUp(NESTED);
    await closesFromTheTop(openTogether, findOpen);
  },

  async 'closes portals in the order that they opened, whatever their order in the page'() {
    const { openApart, findOpen } = setUp(PORTALS.join(''));
    await closesFromTheTop(openApart, findOpen);
  },

  async 'closes layers that are nested through shadow roots and slots'() {
    const host = `<template shadowrootmode="open">${STYLE}<div id="b" hidden>b<slot></slot></div></template>`;
    const { openTogether, findOpen } = setUp(
      `<div id="a" hidden>a<div id="host">${host}<div id="c" hidden>c</div></div></div>`,
    );
    await closesFromTheTop(openTogether, findOpen);
  },

  async 'closes portals that are each in a shadow root'() {
    const { openApart, findOpen } = setUp(PORTALS.map(inShadow).join(''));
    await closesFromTheTop(openApart, findOpen);
  },

  async 'closes a modal dialog among other layers, also by its backdrop'() {
    const { openTogether, findOpen } = setUp('<dialog id="b">b<p id="c" hidden>c</p></dialog><p id="a" hidden>a</p>');
    await closesFromTheTop(openTogether, findOpen);
  },

  async 'closes a popover, and then the two modal dialogs below it'() {
    const { openTogether, findOpen } = setUp(
      '<dialog id="b">b<p id="c" popover="manual">c</p></dialog><dialog id="a">a</dialog>',
    );
    await closesFromTheTop(openTogether, findOpen);
  },

  async 'leaves an unsubscribed popover on top to the browser'() {
    const { openApart, findOpen } = setUp('<p id="c" popover>c</p><p id="a" hidden>a</p><p id="b" hidden>b</p>', 'ab');
    await closesFromTheTop(openApart, findOpen);
  },

  async 'closes nothing below an unsubscribed modal dialog, and keeps Escape from the page'() {
    const { b, openApart, findOpen } = setUp(
      '<p id="a" hidden>a</p><dialog id="b">b<p id="c" hidden>c</p></dialog>',
      'ac',
    );
    const page = logOf(fromShortcut('Escape'));
    await openApart();
    await press('Escape');
    await sees(() => findOpen().length, 2);
    await click(b);
    await pressOutside();
    for (const open of [1, 0]) {
      await press('Escape');
      await sees(() => [findOpen().length, page.length], [open, 0]);
    }
  },

  async 'closes nothing for a scrollbar or a drag out of the top layer, and the top one for a press in a lower one'() {
    const { a, c, openApart, findOpen } = setUp(PORTALS.join(''));
    await openApart();
    await drag(c, a);
    await staysOpenBelow(findOpen);
  },

  async 'closes the only layer although it subscribes again during the keystroke or press'() {
    const { a } = setUp(PORTALS.join(''), '');
    a.hidden = false;
    const reasons = [];
    let subscription;
    const subscribeAgain = () => {
      subscription?.dispose();
      subscription = own(fromDismiss(a).subscribe(({ reason }) => reasons.push(reason)));
    };
    subscribeAgain();
    for (const type of ['keydown', 'pointerdown']) own(fromEvent(document, type).subscribe(subscribeAgain));
    await press('Escape');
    await pressOutside();
    await sees(() => reasons.join(), 'escape,outside');
  },

  async 'puts a layer that a shortcut opens above one that a style rule has shown'() {
    const style = '<style>#b { display: none } [aria-expanded=true] + #b { display: block }</style>';
    const html = `${style}<div id="a" hidden>a</div><button id="opener">open</button><div id="b">b</div><p id="c" hidden>`;
    const { a, b, opener } = setUp(html, '');
    const closed = [];
    for (const layer of [a, b]) own(fromDismiss(layer).subscribe(() => closed.push(layer.id)));
    own(fromShortcut('Control+k').subscribe(() => void (a.hidden = false)));
    await sleep();
    opener.setAttribute('aria-expanded', 'true');
    await press('Control+k');
    await press('Escape');
    await sees(() => closed.join(), 'a');
  },

  async 'leaves Escape to a dialog in a shadow root that opens again above a later layer'() {
    const { a, host } = setUp(`${PORTALS.join('')}${inShadow('<dialog><button>ok</button></dialog>')}`, 'a');
    const dialog = host.shadowRoot.querySelector('dialog');
    for (const isDrawerShown of [false, true]) {
      await sleep(setOpen(a, isDrawerShown));
      dialog.showModal();
      await press('Escape');
      await sees(() => `${dialog.open} ${!a.hidden}`, `false ${isDrawerShown}`);
    }
  },

  async 'lets a button toggle its menu, and another button replace it'() {
    const { a, b, one, two, findOpen } = setUp(
      `${PORTALS.join('')}<button id="one">1</button><button id="two">2</button>`,
      '',
    );
    for (const [menu, button] of [
      [a, one],
      [b, two],
    ]) {
      button.onclick = () => (menu.hidden = !menu.hidden);
      own(fromDismiss([menu, button]).subscribe(() => (menu.hidden = true)));
    }
    for (const [button, expected] of [
      [one, 'a'],
      [two, 'b'],
      [two, ''],
    ]) {
      await click(button);
      await sees(
        () =>
          findOpen()
            .map(({ id }) => id)
            .join(),
        expected,
      );
    }
  },
};
