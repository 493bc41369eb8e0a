import { fromOutside, fromShortcut } from 'belfry/dom';
import { useScope, useSubscribe } from 'belfry/react';
import { StrictMode, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { expect, it } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';

function Layer({ depth, onClose }) {
  const [open, setOpen] = useState(false);
  const panel = useRef(null);
  const escape = useMemo(() => fromShortcut('Escape'), []);
  useSubscribe(escape, () => depth !== 2 && onClose());
  useScope(() => fromOutside(() => panel.current).subscribe(onClose));
  return (
    <section ref={panel}>
      <button onClick={() => setOpen(true)}>In {depth}</button>
      {open && <Layer depth={depth + 1} onClose={() => setOpen(false)} />}
    </section>
  );
}

it('layers React components under StrictMode, whose handlers may pass a key on', async () => {
  const container = createContainer();
  const root = createRoot(container);
  own(() => root.unmount());
  root.render(
    <StrictMode>
      <Layer depth={0} onClose={() => {}} />
    </StrictMode>,
  );
  const layers = () => expect.poll(() => container.querySelectorAll('section').length);
  const pressIn = (depth) => page.getByText(`In ${depth}`).click();

  for (const depth of [0, 1, 2]) await pressIn(depth);
  await layers().toBe(4);
  await userEvent.keyboard('{Escape}');
  await layers().toBe(3);
  await userEvent.keyboard('{Escape}');
  await layers().toBe(1);

  for (const depth of [0, 1, 0]) await pressIn(depth);
  await layers().toBe(2);
});

it('keeps an inline shortcut subscribed across renders, until its keys or options change', async () => {
  const root = createRoot(createContainer());
  own(() => root.unmount());
  const heard = [];
  function Page({ keys, inFields }) {
    useSubscribe(fromShortcut(keys, { inFields }), ({ key }) => heard.push(key));
    return <input />;
  }
  const render = (keys, inFields = false) => flushSync(() => root.render(<Page keys={keys} inFields={inFields} />));
  const strike = (key, target = document.body) =>
    target.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));

  render('g i');
  strike('g');
  render('g i');
  strike('i');
  render('j');
  strike('j');
  strike('j', document.querySelector('input'));
  expect(heard).toEqual(['i', 'j']);
  render('j', true);
  strike('j', document.querySelector('input'));
  expect(heard).toEqual(['i', 'j', 'j']);
});
