// Real keystrokes are in spec/engines. These are the cases that a keyboard here can't make, or doesn't need to.
import { nextEvent } from 'belfry';
import { fromShortcut } from 'belfry/dom';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import { hidingNames } from './hiding';

/** Returns whether the keystroke was taken. */
const strike = (key, init = {}, target = document.body) =>
  !target.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, cancelable: true, ...init }));

const on = (keys, handler, options?) => own(fromShortcut(keys, options).subscribe(handler));

describe('the layers of fromShortcut', () => {
  it('share one listener on a target, which goes with the last of them', () => {
    const spies = ['addEventListener', 'removeEventListener'].map((name) => vi.spyOn(window, name));
    onTestFinished(() => vi.restoreAllMocks());
    const counts = () => spies.map((spy) => spy.mock.calls.length);
    const streams = [fromShortcut('a'), fromShortcut('b', { priority: 1, inFields: true })];
    expect(counts()).toEqual([0, 0]);
    const [a, b] = streams.map((keys) => keys.subscribe());
    a.dispose();
    expect(counts()).toEqual([1, 0]);
    b.dispose();
    expect([counts(), strike('b')]).toEqual([[1, 1], false]);
  });

  it("put 'first' ahead of numbers, and give a keystroke once though two keys match", () => {
    const calls = [];
    on(['a', 'KeyA'], () => calls.push('first') && false, { priority: 'first' });
    on('a', () => calls.push('high') && false, { priority: 99 });
    strike('a', { code: 'KeyA' });
    expect(calls).toEqual(['first', 'high']);
  });

  it('take a keystroke on any answer but false, and always behind a pipe or an observer', async () => {
    const below = logOf(fromShortcut(['a', 'b', 'c']));
    on('a', () => 0);
    on('b', { next: () => false });
    const next = nextEvent(fromShortcut('c'));
    expect([strike('a'), strike('b'), strike('c'), (await next).key, below]).toEqual([true, true, true, 'c', []]);
  });

  it('give a keystroke that is not cancelable to one subscriber too', () => {
    const target = createContainer();
    const logs = [fromShortcut('a', { target }), fromShortcut('a')].map(logOf);
    strike('a', { cancelable: false }, target);
    expect(logs.map(({ length }) => length)).toEqual([1, 0]);
  });

  it('take an event object that is dispatched again for a new keystroke', () => {
    const calls = [];
    for (const [name, target] of Object.entries({ bottom: window, middle: window, top: document.body })) {
      const layer = on('Escape', () => void (calls.push(name), layer.dispose()), { target });
    }
    const escape = new KeyboardEvent('keydown', { key: 'Escape', bubbles: true });
    const counts = [1, 2, 3].map(() => document.body.dispatchEvent(escape) && calls.length);
    expect([calls, counts]).toEqual([
      ['top', 'middle', 'bottom'],
      [1, 2, 3],
    ]);
  });

  it('report a handler that throws, which has taken the keystroke and stays', async () => {
    const below = logOf(fromShortcut('a'));
    on('a', throwing('failed'));
    expect([strike('a'), strike('a'), below, await takeReports()]).toEqual([true, true, [], ['failed', 'failed']]);
  });

  it('skip a layer that is disposed in mid-keystroke, and one that is added', () => {
    const calls = [];
    on('a', () => calls.push('bottom'));
    const middle = on('a', () => calls.push('middle'));
    const top = on('a', () => {
      for (const each of [top, middle]) each.dispose();
      on('a', () => calls.push('added'));
      return false;
    });
    strike('a');
    strike('a');
    expect(calls).toEqual(['bottom', 'added']);
  });

  it('keep the answers to nested keystrokes apart', () => {
    const below = logOf(fromShortcut(['a', 'b']));
    on('b', () => false);
    on('a', () => void strike('b'));
    expect([strike('a'), below.map(({ key }) => key)]).toEqual([true, ['b']]);
  });

  it('end with a signal', () => {
    const controller = new AbortController();
    fromShortcut('a').subscribe(() => {}, { signal: controller.signal });
    controller.abort();
    expect(strike('a')).toBe(false);
  });

  it('give the repeats of a key to no layer below the one that took it, unless that passed it on', () => {
    const below = logOf(fromShortcut(['a', 'b'], { repeat: true }));
    on(['a', 'b', 'c'], ({ key }) => key === 'a');
    const taken = ['a', 'b', 'c'].map((key) => [strike(key), strike(key, { repeat: true })].join());
    expect([taken, below.map(({ key }) => key)]).toEqual([
      ['true,true', 'true,true', 'false,false'],
      ['b', 'b'],
    ]);
  });

  it("pass over Safari's last keystroke of a composition, and autofill's keydown", () => {
    const log = logOf(fromShortcut('Enter'));
    strike('Enter', { keyCode: 229 });
    document.body.dispatchEvent(new Event('keydown', { bubbles: true }));
    expect(log).toEqual([]);
  });

  it('serve a form whose fields hide its members', () => {
    const form = createContainer(`<form>${hidingNames('input')}</form>`).firstChild;
    on('a', () => {}, { target: form });
    expect(strike('a', {}, form)).toBe(true);
  });
});

describe('in a text field, fromShortcut', () => {
  const FLAGS = { Control: 'ctrlKey', Alt: 'altKey', Shift: 'shiftKey', Meta: 'metaKey' };

  function takenIn(html, chords, code?) {
    const field = createContainer(html).firstChild;
    return chords.split(' ').filter((chord) => {
      const names = chord.split('+');
      on(chord, () => {}, { target: field });
      return strike(names.pop(), { code, ...Object.fromEntries(names.map((name) => [FLAGS[name], true])) }, field);
    });
  }

  it('leaves what types or edits', () => {
    const typing = 'a é 😀 / Shift+? Dead Enter Shift+Enter Alt+å Control+Alt+@';
    const editing = 'Home Delete Alt+ArrowLeft Control+Backspace Meta+c Control+v Control+z Control+Shift+Z';
    expect(takenIn('<textarea></textarea>', `${typing} ${editing}`)).toEqual([]);
    expect(takenIn('<input type="number">', 'Control+я', 'KeyZ')).toEqual([]);
    expect(takenIn('<div contenteditable></div>', 'Control+b')).toEqual([]);
    expect(takenIn('<select></select>', 'a ArrowDown')).toEqual([]);
  });

  it('takes the rest', () => {
    const chords = 'Escape F2 Tab Control+s Meta+k Control+Enter Alt+n Control+b Control+Shift+A';
    expect(takenIn('<input>', chords)).toEqual(chords.split(' '));
  });
});
