// @vitest-environment jsdom
import { Emitter, fromCallback, fromEvent, Lifecycle } from 'belfry';
import { fromShortcut } from 'belfry/dom';
import { fromEvent as rxFromEvent } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collectGarbage, logOf, own } from '../../support/helpers';
import { textAt } from '../lines';
import { appendElement, namesIn, track, untilEnd } from './support';

describe('a listener', () => {
  it('is listed by its line until it is removed', () => {
    const tracker = track();
    const changes = logOf(tracker.changes);
    addEventListener('resize', String);
    expect(tracker.live().map(({ name, site }) => [name, textAt(site)])).toEqual([
      ['resize on window', "addEventListener('resize', String);"],
    ]);
    window.removeEventListener('resize', String);
    expect([tracker.live(), changes.map(({ type }) => type)]).toEqual([[], ['subscribe', 'dispose']]);
  });

  it('is identified by its type, function and phase', () => {
    const tracker = track();
    for (const options of [undefined, false, { passive: true }, true, { capture: true }])
      document.addEventListener('click', String, options);
    document.removeEventListener('click', Number);
    document.removeEventListener('keyup', String);
    expect(tracker.live()).toHaveLength(2);
    document.removeEventListener('click', String);
    expect(tracker.live()).toHaveLength(1);
    document.removeEventListener('click', String, { capture: true });
    expect(tracker.live()).toEqual([]);
  });

  it('ends with its signal, and never starts with one that has aborted', () => {
    const [tracker, controller] = [track(), new AbortController()];
    document.addEventListener('click', { handleEvent() {} }, { signal: controller.signal });
    expect(namesIn(tracker)).toEqual(['click on document']);
    controller.abort();
    document.addEventListener('click', String, { signal: controller.signal });
    document.addEventListener('click', null);
    expect(tracker.live()).toEqual([]);
  });

  it('ends once it has been called, with once, even if it stops the event or adds itself again', () => {
    const [tracker, element] = [track(), appendElement()];
    let calls = 0;
    const listener = (event) => {
      event.stopImmediatePropagation();
      if (++calls === 1) element.addEventListener('click', listener, { once: true });
    };
    element.addEventListener('click', listener, { once: true });
    element.click();
    expect([calls, tracker.live().length]).toEqual([1, 1]);
    element.click();
    element.click();
    expect([calls, tracker.live().length]).toEqual([2, 0]);
  });

  it('is not ended by a once listener that was removed before it', () => {
    const [tracker, element] = [track(), appendElement()];
    element.addEventListener('click', String, { once: true });
    element.removeEventListener('click', String);
    element.addEventListener('click', String);
    element.click();
    expect(namesIn(tracker)).toEqual(['click on div']);
  });

  it('can be removed after tracking has stopped', () => {
    const [tracker, element, listener] = [track(), appendElement(), vi.fn()];
    element.addEventListener('click', listener, { once: true });
    tracker.dispose();
    element.removeEventListener('click', listener);
    element.click();
    expect(listener).not.toHaveBeenCalled();
  });
});

describe('which listeners count', () => {
  it('counts those on an element only while it is in the page, however many they are', () => {
    const [tracker, element] = [track(), document.createElement('button')];
    for (let n = 0; n < 3; n++) element.addEventListener('click', () => {});
    expect(tracker.live()).toEqual([]);
    appendElement().attachShadow({ mode: 'closed' }).append(element);
    expect(namesIn(tracker)).toEqual(Array(3).fill('click on button'));
    document.implementation.createHTMLDocument().body.append(element);
    expect(tracker.live()).toEqual([]);
  });

  it('counts those on any other target once one line has added several to one event', () => {
    class Store extends EventTarget {}
    const [tracker, store, audio] = [track(), new Store(), new Audio()];
    const listen = (target, type) => target.addEventListener(type, () => {});
    for (const type of ['change', 'reset']) listen(store, type);
    store.addEventListener('change', () => {});
    listen(new Store(), 'change');
    listen(audio, 'ended');
    expect(tracker.live()).toEqual([]);
    listen(store, 'change');
    listen(audio, 'ended');
    const names = ['change on EventTarget', 'ended on audio'];
    expect(namesIn(tracker)).toEqual([...names, ...names]);
  });

  it("doesn't count what a subscription stands for, nor what a library adds", () => {
    const tracker = track();
    const attach = (handler) => {
      window.addEventListener('online', handler);
      return () => window.removeEventListener('online', handler);
    };
    const status = new Emitter({ name: 'status', activate: () => attach(() => {}) });
    for (const source of [fromEvent(window, 'resize'), fromShortcut('a'), fromCallback(attach), status.event])
      own(source.subscribe(String, untilEnd()));
    own(rxFromEvent(window, 'scroll').subscribe());
    expect(namesIn(tracker)).toEqual(['resize', 'shortcut a', '(unnamed)', 'status']);
  });

  it("counts what a subscription's teardown forgot", () => {
    const tracker = track();
    const forgetful = fromCallback((handler) => {
      window.addEventListener('online', handler, untilEnd());
      return () => {};
    });
    forgetful.subscribe().dispose();
    expect(namesIn(tracker)).toEqual(['online on window']);
  });

  it('counts none for a tracker without native', () => {
    const [tracker] = [track({ native: false }), track()];
    window.addEventListener('resize', () => {}, untilEnd());
    expect(tracker.live()).toEqual([]);
  });
});

it('reports what outlives its scope, but not the listeners of an element', () => {
  const [outlived, element] = [[], appendElement()];
  track({ onOutlived: ({ name }) => outlived.push(name) });
  const lifecycle = new Lifecycle((scope) => {
    window.addEventListener('scroll', () => {}, { signal: scope.signal });
    window.addEventListener('resize', () => {}, untilEnd());
    element.addEventListener('click', () => {});
  });
  lifecycle.start();
  lifecycle.dispose();
  expect(outlived).toEqual(['resize on window']);
});

it('warns of a pile of listeners', () => {
  const onWarning = vi.fn();
  track({ warnAt: 3, onWarning });
  for (let n = 0; n < 5; n++) window.addEventListener('resize', () => {}, untilEnd());
  expect(onWarning.mock.calls).toEqual([[expect.objectContaining({ name: 'resize on window', count: 3 })]]);
});

it('keeps no removed element alive, and forgets its listeners when it is collected', async () => {
  const changes = logOf(track().changes);
  const ref = (() => {
    const element = document.body.appendChild(document.createElement('div'));
    element.addEventListener('click', () => element);
    element.addEventListener('keyup', () => element, { once: true });
    element.remove();
    return new WeakRef(element);
  })();
  await collectGarbage();
  expect(ref.deref()).toBeUndefined();
  expect(changes.map(({ type }) => type)).toEqual(['subscribe', 'subscribe', 'dispose', 'dispose']);
});
