import { Property } from 'belfry';
import { useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { act, useEffect, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { scan } from 'rxjs';
import { beforeEach, expect, inject, it, vi } from 'vitest';
import { own, sleep } from '../support/helpers';
import { mount } from './react-support';

// The clock moves only when a test moves it, so that a busy machine doesn't put pauses into a burst.
let now = performance.now();
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => now));

function mountWithoutAct(View) {
  now += 1000;
  const view = mount(View);
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false);
  own(() => vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true));
  return view;
}

/** Counts up to 100, and lets React render after each step. No timer runs meanwhile. */
async function countUp(set) {
  await sleep();
  for (let count = 1; count <= 100; count++) await set(count);
}

it('batches the renders for 400 quick messages, while an effect sets state after each render', async () => {
  const socket = own(new EventSocket(inject('origin')));
  let renders = 0;
  const view = mountWithoutAct(() => {
    const count = useValue(() => socket.messages.pipe(scan((count) => count + 1, 0)), [], 0);
    const [seen, setSeen] = useState(0);
    useEffect(() => setSeen(count), [count]);
    renders++;
    for (const end = Date.now() + 3; Date.now() < end;);
    return `${count} ${seen}`;
  });
  for (let message = 0; message < 400; message++) socket.send(message);
  await expect.poll(view.text).toBe('400 400');
  expect(renders).toBeLessThan(200);
});

it('batches a burst that is spread over many components', async () => {
  const counts = Array.from({ length: 100 }, () => new Property(0));
  const Row = ({ source }) => {
    const count = useValue(source);
    const [seen, setSeen] = useState(0);
    useEffect(() => setSeen(count), [count]);
    return seen;
  };
  const view = mountWithoutAct(() => counts.map((source, key) => <Row key={key} source={source} />));
  await countUp((count) => counts[count - 1].set(1));
  await expect.poll(view.text).toBe('1'.repeat(100));
});

it.each([
  ['after a pause', (change) => ((now += 10), change())],
  ['in flushSync', flushSync],
])('renders each change %s at once', async (_, run) => {
  const [count, texts] = [new Property(0), []];
  const view = mountWithoutAct(() => useValue(count));
  await countUp(async (next) => {
    await run(() => count.set(next));
    texts.push(Number(view.text()));
  });
  expect(texts).toEqual(Array.from({ length: 100 }, (_, index) => index + 1));
});

it.each([
  [
    'user input',
    (change, element) => {
      element.addEventListener('input', change, { once: true });
      element.dispatchEvent(new Event('input', { bubbles: true }));
    },
  ],
  ['act', (change) => (vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true), act(change))],
])('renders a change from %s at once, in the middle of a burst', async (_, run) => {
  const [count, text] = [new Property(0), new Property('')];
  const Count = () => useValue(count);
  const view = mountWithoutAct(() => [useValue(text), <Count key={1} />]);
  await countUp((next) => count.set(next));
  const inBurst = Number(view.text());
  await run(() => text.set('typed '), view.container);
  expect([inBurst < 100, view.text()]).toEqual([true, 'typed 100']);
});

it('paints one value of a property everywhere, when a component mounts in a burst', async () => {
  const count = new Property(0);
  const Count = () => <p>{useValue(count)}</p>;
  let show, painted;
  const view = mountWithoutAct(() => {
    const [isShown, setShown] = useState(false);
    show = () => setShown(true);
    useLayoutEffect(() => void (isShown && queueMicrotask(() => (painted = view.text()))));
    return [<Count key={1} />, isShown && <Count key={2} />];
  });
  await countUp((next) => count.set(next));
  flushSync(show);
  await expect.poll(() => painted).toBe('100100');
});
