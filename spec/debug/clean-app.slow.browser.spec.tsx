import { derive, Emitter, fromEvent, mapAsync, Property } from 'belfry';
import { mountInspector, trackSubscriptions } from 'belfry/debug';
import { fromOutside, fromShortcut } from 'belfry/dom';
import { useDisposable, useElement, useScope, useSubscribe, useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { StrictMode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { interval, map, merge, share, Subject, switchMap } from 'rxjs';
import { expect, inject, it, vi } from 'vitest';
import { own, sleep } from '../support/helpers';
import { createContainer } from '../support/page';

const url = `${inject('origin').replace('http', 'ws')}/`;

/** Cards that share all they can, and end all they start. */
function createCard(extra = () => {}) {
  const socket = own(new EventSocket(url, { heartbeat: { message: 'ping' }, closeWhenIdle: 1e6 }));
  const quotes = socket.topic({ subscribe: { price: 1 }, match: (message) => message.price });
  const clock = own(new Emitter({ name: 'clock', activate: () => interval(1e6).subscribe() }));
  const prices = quotes.pipe(
    map(({ price }) => price),
    share(),
  );
  const anything = merge(quotes, clock.event, interval(1e6)).pipe(share());
  const [count, notes] = [new Property(1), new Subject()];
  const double = derive(count, (value) => value * 2);

  return function Card({ id }) {
    const privateSocket = useDisposable(() => new EventSocket(() => new Promise(() => {})), []);
    const price = useValue(() => socket.topic({ key: id, subscribe: { id }, match: Boolean }), [id], 0);
    useValue(double);
    useValue(prices.pipe(map(String)));
    useSubscribe(notes, () => {});
    useScope((scope) => {
      for (const source of [quotes, prices, anything, double, fromShortcut('Escape')]) scope.add(source.subscribe());
      scope.add(count.pipe(switchMap(() => anything)).subscribe());
      privateSocket.send('hello');
      socket.request({ id }, () => false, { signal: scope.signal }).catch(() => {});
      count.value++;
      extra(clock);
    });
    const ref = useElement((element, scope) => {
      scope.add(fromOutside(element).subscribe());
      return fromEvent(element, 'click')
        .pipe(mapAsync(async () => {}))
        .subscribe();
    });
    return <button ref={ref}>{String(price)}</button>;
  };
}

function diagnose(rxjs) {
  const [panel, onWarning, onOutlived] = [createContainer(), vi.fn(), vi.fn()];
  own(mountInspector(panel, { rxjs }));
  const tracker = own(trackSubscriptions({ rxjs, warnAt: 30, onWarning, onOutlived }));
  const { shadowRoot } = panel.firstChild;
  const marks = () => [...shadowRoot.querySelectorAll('.badge')].map(({ textContent }) => textContent);
  // The filter redraws at once.
  const refresh = () => shadowRoot.querySelector('input').dispatchEvent(new Event('input'));
  return { tracker, onWarning, onOutlived, marks, refresh };
}

function createView(Card) {
  const root = createRoot(createContainer());
  own(() => root.unmount());
  const cards = (ids) => ids.map((id) => <Card key={id} id={id} />);
  return (...ids) => flushSync(() => root.render(<StrictMode>{cards(ids)}</StrictMode>));
}

it.each([false, true])('finds no fault with 100 mounts under StrictMode, with rxjs: %s', async (rxjs) => {
  const { tracker, onWarning, onOutlived, marks, refresh } = diagnose(rxjs);
  const show = createView(createCard());
  const seen = [];
  for (let id = 0; id < 100; id++) {
    // The card that began the sharing leaves while the next one still relies on it.
    show(id, id + 1);
    if (id % 10 === 9) show();
    await (id ? sleep() : tracker.resolveSites());
    if (id % 3) continue;
    refresh();
    seen.push(...marks());
  }
  await tracker.resolveSites();
  expect([onWarning.mock.calls, onOutlived.mock.calls, seen, tracker.live()]).toEqual([[], [], [], []]);
});

it('names the one leak in the same app, on the first unmount', async () => {
  const { tracker, onOutlived, marks } = diagnose(true);
  const show = createView(createCard((clock) => clock.event.subscribe()));
  show(1);
  show();
  await tracker.resolveSites();
  const [{ site }] = tracker.live().filter(({ name }) => name === 'clock');
  // StrictMode's rehearsal is an unmount too.
  expect(onOutlived.mock.calls).toEqual(Array(2).fill([{ name: 'clock', site }]));
  await expect.poll(marks).toEqual(['outlived']);
});
