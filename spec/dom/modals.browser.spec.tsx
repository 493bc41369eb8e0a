// Real keystrokes are in spec/engines.
import { fromShortcut } from 'belfry/dom';
import { useSubscribe } from 'belfry/react';
import { useSubscribe as useVueSubscribe } from 'belfry/vue';
import { StrictMode, useEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { describe, expect, it } from 'vitest';
import { createApp, h, onMounted, ref } from 'vue';
import { logOf, own, sleep } from '../support/helpers';
import { createContainer } from '../support/page';

/** Returns whether the keystroke was taken. */
const strike = (key, target = document.activeElement) =>
  !target.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, cancelable: true, composed: true }));

const mount = (html) => Object.fromEntries([...createContainer(html).querySelectorAll('[id]')].map((e) => [e.id, e]));

describe('a shortcut with underModal: false', () => {
  const listenTo = (keys, target?) => logOf(fromShortcut(keys, { underModal: false, target }));

  it('is silent while a modal dialog is open, whichever came first and wherever the focus is', () => {
    const { modal } = mount('<dialog id="modal"><button></button></dialog>');
    listenTo('j');
    modal.showModal();
    listenTo('k', document.body);
    expect([strike('j'), strike('k'), strike('j', document.body)]).toEqual([false, false, false]);
    modal.close();
    expect([strike('j', document.body), strike('k', document.body)]).toEqual([true, true]);
  });

  it('fires for a target in the top dialog, but not for one in the dialog around that', () => {
    const { outer, inner, button } = mount('<dialog id="outer"><dialog id="inner"><button id="button"></button>');
    Object.entries({ a: outer, b: inner, c: button }).forEach(([key, target]) => listenTo(key, target));
    outer.showModal();
    inner.showModal();
    expect([...'abc'].map((key) => strike(key, button))).toEqual([false, true, true]);
    inner.close();
    expect(strike('a', outer)).toBe(true);
  });

  it('fires beside a popover and a dialog that is not modal', () => {
    const { dialog, popover } = mount('<dialog id="dialog"></dialog><p id="popover" popover></p>');
    listenTo('j');
    dialog.show();
    popover.showPopover();
    expect(strike('j')).toBe(true);
  });

  it('is silent behind an element with aria-modal, for as long as that is visible', () => {
    const { modal } = mount('<div id="modal" role="dialog" aria-modal="true"></div><div aria-modal="false"></div>');
    listenTo('j');
    listenTo('k', modal);
    expect([strike('j', modal), strike('j', document.body), strike('k', modal)]).toEqual([false, false, true]);
    modal.hidden = true;
    expect(strike('j', document.body)).toBe(true);
  });

  it('does not get the keystroke that closes the dialog', () => {
    const { modal } = mount('<dialog id="modal"></dialog>');
    modal.addEventListener('keydown', () => modal.close());
    listenTo('x');
    modal.showModal();
    expect([strike('x', modal), strike('x', document.body)]).toEqual([false, true]);
  });

  it('does not finish a sequence that began under the dialog', () => {
    const { modal } = mount('<dialog id="modal"></dialog>');
    listenTo('g i');
    modal.showModal();
    strike('g');
    modal.close();
    expect(strike('i', document.body)).toBe(false);
  });

  it('is subscribed again when a render changes the option', () => {
    const root = createRoot(createContainer());
    own(() => root.unmount());
    const Page = ({ underModal }) => useSubscribe(fromShortcut('j', { underModal }), () => {});
    mount('<dialog id="modal"></dialog>').modal.showModal();
    const taken = [true, false].map((flag) => (flushSync(() => root.render(<Page underModal={flag} />)), strike('j')));
    expect(taken).toEqual([true, false]);
  });

  it('must be a boolean', () => {
    expect(() => fromShortcut('j', { underModal: 0 })).toThrow(/^options.underModal must be a boolean/);
  });
});

describe('an Escape shortcut', () => {
  async function escapeOpenDialog() {
    await expect.poll(() => document.querySelector('dialog:modal'), { interval: 5 }).not.toBeNull();
    await sleep();
    return strike('Escape');
  }

  it('belongs to the React dialog that a timer mounts with it', async () => {
    function Dialog() {
      const dialog = useRef(null);
      useSubscribe(fromShortcut('Escape'), () => {});
      useEffect(() => dialog.current.showModal(), []);
      return <dialog ref={dialog} />;
    }
    const root = createRoot(createContainer());
    own(() => root.unmount());
    // The order of React's tasks and of timers varies, so one mount would prove little.
    for (const element of Array(10)
      .fill([<Dialog />, <StrictMode children={<Dialog />} />])
      .flat()) {
      setTimeout(() => root.render(element));
      expect(await escapeOpenDialog()).toBe(true);
      flushSync(() => root.render(null));
    }
  });

  it('belongs to the React dialog whose effect subscribes it and then opens the dialog', async () => {
    function Dialog({ open }) {
      const dialog = useRef(null);
      useEffect(() => {
        if (!open) return;
        logOf(fromShortcut('Escape'));
        dialog.current.showModal();
      }, [open]);
      return <dialog ref={dialog} />;
    }
    const root = createRoot(createContainer());
    own(() => root.unmount());
    flushSync(() => root.render(<Dialog open={false} />));
    setTimeout(() => root.render(<Dialog open />));
    expect(await escapeOpenDialog()).toBe(true);
  });

  it('belongs to the Vue dialog that a timer mounts with it', async () => {
    const app = createApp({
      setup() {
        const dialog = ref();
        useVueSubscribe(fromShortcut('Escape'), () => {});
        onMounted(() => dialog.value.showModal());
        return () => h('dialog', { ref: dialog });
      },
    });
    own(() => app.unmount());
    const container = createContainer();
    setTimeout(() => app.mount(container));
    expect(await escapeOpenDialog()).toBe(true);
  });

  it('does not belong to a dialog that is mounted with it, and opens later', async () => {
    await sleep();
    logOf(fromShortcut('Escape'));
    const { modal } = mount('<dialog id="modal"></dialog>');
    await sleep();
    modal.showModal();
    expect(await escapeOpenDialog()).toBe(false);
  });
});
