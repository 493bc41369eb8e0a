import { fromEvent, nextEvent, stream } from 'belfry';
import { delegate, fromIntersection, fromMediaQuery, fromMutation, fromResize } from 'belfry/dom';
import { filter, map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import { logOf, own, sleep } from '../support/helpers';
import { createContainer } from '../support/page';

const idsOf = (source) => logOf(source.pipe(map(({ element }) => element.id)));

describe('fromEvent', () => {
  it('hears real keystrokes until disposed', async () => {
    const input = createContainer('<input>').firstChild;
    const keys = [];
    const subscription = fromEvent(input, 'keydown').subscribe((event) => keys.push([event.key, event.isTrusted]));
    await userEvent.type(input, 'ab');
    subscription.dispose();
    await userEvent.keyboard('c');
    expect([keys, input.value]).toEqual([
      [
        ['a', true],
        ['b', true],
      ],
      'abc',
    ]);
  });

  it('runs first with capture, and cannot cancel when passive', async () => {
    const root = createContainer('<input type="checkbox">');
    const calls = [];
    root.addEventListener('click', () => calls.push('theirs'));
    own(
      fromEvent(root, 'click', { capture: true, passive: true }).subscribe(
        (event) => calls.push('ours') && event.preventDefault(),
      ),
    );
    await userEvent.click(root.firstChild);
    expect([calls, root.firstChild.checked]).toEqual([['ours', 'theirs'], true]);
  });
});

describe("the browser's own Observable", () => {
  it('becomes a stream whose disposal reaches it', async () => {
    const button = createContainer('<button>Go</button>').firstChild;
    const calls = [];
    const subscription = stream(button.when('click').finally(() => calls.push('released'))).subscribe((event) =>
      calls.push(event.type),
    );
    await userEvent.click(button);
    subscription.dispose();
    await userEvent.click(button);
    expect(calls).toEqual(['click', 'released']);
    expect(logOf(stream(Observable.from([1])))).toEqual([1, 'complete']);
    expect(logOf(stream(new Observable((subscriber) => subscriber.error('failed'))))).toEqual([{ error: 'failed' }]);
  });
});

describe('delegate', () => {
  it('gives the innermost match below the root, also of elements added later', async () => {
    const root = createContainer('<div class="row" id="outer"><p class="row" id="inner"><b>in</b></p></div><i>out</i>');
    root.className = 'row';
    const ids = idsOf(delegate(root, '.row', 'click'));
    root.insertAdjacentHTML('beforeend', '<p class="row" id="late">late</p>');
    for (const text of ['in', 'out', 'late']) await page.getByText(text, { exact: true }).click();
    expect(ids).toEqual(['inner', 'late']);
  });

  it('sees into open shadow roots, and hears keystrokes and events that do not bubble', async () => {
    const root = createContainer(
      '<p id="around"><span id="host"><template shadowrootmode="open"><input id="deep"></template></span></p>',
    );
    const logs = [
      ['input', 'click'],
      ['input', 'keydown'],
      ['input', 'focus'],
      ['span', 'focus'],
      ['p', 'focus'],
    ].map(([selector, name]) => idsOf(delegate(root, selector, name)));
    await page.getByRole('textbox').click();
    await userEvent.keyboard('x');
    expect(logs).toEqual([['deep'], ['deep'], ['deep'], ['host'], []]);
  });

  it('refuses wrong arguments at the call', () => {
    expect(() => delegate(null, 'a', 'click')).toThrow(/^root must be/);
    expect(() => delegate(document, '[', 'click')).toThrow(
      new TypeError("selector must be a valid CSS selector, not '['"),
    );
  });
});

describe('the observers', () => {
  it('follow size', async () => {
    const box = createContainer('<div style="width: 10px; height: 10px"></div>').firstChild;
    const widths = logOf(fromResize(box).pipe(map((entry) => entry.contentRect.width)));
    await expect.poll(() => widths).toEqual([10]);
    box.style.width = '20px';
    await expect.poll(() => widths).toEqual([10, 20]);
  });

  it('follow intersection', async () => {
    const box = createContainer('<div style="position: fixed; top: -99px">box</div>').firstChild;
    const seen = logOf(fromIntersection(box).pipe(map((entry) => entry.isIntersecting)));
    await expect.poll(() => seen).toEqual([false]);
    box.style.top = '0';
    await expect.poll(() => seen).toEqual([false, true]);
  });

  it('follow mutations until disposed', async () => {
    const root = createContainer('<p></p>');
    const types = [];
    const subscription = fromMutation(root).subscribe((record) => types.push(record.type));
    root.firstChild.id = 'a';
    root.append('text');
    await sleep();
    subscription.dispose();
    root.append('more');
    await sleep();
    expect(types).toEqual(['attributes', 'childList']);
  });

  it('follow a media query', async () => {
    await page.viewport(300, 500);
    await nextEvent(fromMediaQuery('(max-width: 300px)').pipe(filter(Boolean)));
    const matches = logOf(fromMediaQuery('(min-width: 400px)'));
    await page.viewport(500, 500);
    await expect.poll(() => matches).toEqual([false, true]);
  });

  it('refuse wrong arguments at the call', () => {
    for (const observe of [fromResize, fromIntersection, fromMutation, fromMediaQuery])
      expect(() => observe(null)).toThrow(/must be a/);
    expect(() => fromMutation(document.body, {})).toThrow(/^Can't observe mutation with these options/);
  });
});
