import { Emitter, fromEvent, Property } from 'belfry';
import { useDisposable, useElement, useSubscribe, useValue } from 'belfry/react';
import * as React from 'react';
import { createRoot } from 'react-dom/client';
import { map, startWith } from 'rxjs';
import { tell } from './story.js';
import { until } from './until.js';

function mount(container, View, props) {
  const root = createRoot(container);
  const render = (next) =>
    root.render(
      <React.StrictMode>
        <View {...props} {...next} />
      </React.StrictMode>,
    );
  render();
  return { render, go: (id) => render({ id }), unmount: () => root.unmount() };
}

function Child({ greet }) {
  React.useEffect(greet, []);
  return null;
}

const FORMS = [
  (rooms, id) => useValue(() => rooms[id].event.pipe(map(String)), [id], '-'),
  (rooms, id) => useValue(rooms[id].event.pipe(startWith('-'))),
  (rooms, id) => {
    const [text, setText] = React.useState('-');
    useSubscribe(rooms[id].event, setText);
    return text;
  },
];

async function ownsThings(container) {
  const [made, clicks, tick] = [new Set(), [], new Property(0)];
  const live = () => [...made].filter((object) => !object.disposed).map(({ id }) => id);
  function View({ id, open }) {
    const object = useDisposable(() => ({ id, disposed: false, dispose: () => (object.disposed = true) }), [id]);
    React.useEffect(() => void made.add(object));
    const ref = useElement((button) => fromEvent(button, 'click').subscribe(() => clicks.push(id)), [id]);
    return (
      <p>
        {[id, useValue(tick)].join('')}
        {open && <button ref={ref} />}
      </p>
    );
  }
  let wake;
  const Late = React.lazy(() => new Promise((resolve) => (wake = () => resolve({ default: () => '!' }))));
  const Never = React.lazy(() => new Promise(() => {}));
  const App = ({ Sibling, ...props }) => (
    <React.Suspense fallback="waiting">
      <View {...props} />
      {Sibling && <Sibling />}
    </React.Suspense>
  );
  const view = mount(container, App, { id: 'a' });
  const shows = (text, alive) => until(text, () => [container.innerText.replace(/\s/g, ''), live()], [text, alive]);
  await shows('a0', ['a']);
  view.render({ open: true });
  await until('the button', () => !!container.querySelector('button'), true);
  const button = container.querySelector('button');
  button.click();
  view.render({ id: 'b', open: true });
  await shows('b0', ['b']);
  button.click();

  view.render({ id: 'b', Sibling: Late });
  await until('the fallback', () => container.innerText.trim(), 'waiting');
  wake();
  await shows('b0!', ['b']);
  tick.set(1);
  await shows('b1!', ['b']);
  button.click();
  await until('clicks', () => clicks, ['a', 'b']);

  view.render({ id: 'b', Sibling: Never });
  await until('the second fallback', () => container.innerText.trim(), 'waiting');
  view.unmount();
  await shows('', []);
}

async function unmountsAtOnce(container) {
  const [source, disposals] = [new Emitter(), []];
  function View() {
    useValue(source.event);
    // React 18's StrictMode discards a first render, and so creates two objects.
    useDisposable(() => {
      const index = disposals.push(0) - 1;
      return () => disposals[index]++;
    });
    React.useLayoutEffect(() => queueMicrotask(() => view.unmount()), []);
    return null;
  }
  const view = mount(container, View);
  await until('unmounted before its effects', () => [[...new Set(disposals)], source.handlerCount], [[1], 0]);
}

export default async function run(container) {
  const fresh = () => container.appendChild(document.createElement('div'));
  for (const useLast of FORMS) {
    const View = ({ rooms, count, greet, id = 'a' }) => (
      <p>
        {useValue(count)} {useLast(rooms, id)}
        <Child greet={greet} />
      </p>
    );
    const element = fresh();
    await tell(element, (props) => mount(element, View, props));
  }
  await ownsThings(fresh());
  await unmountsAtOnce(fresh());
}
