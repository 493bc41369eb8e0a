// @vitest-environment jsdom
import { EventEmitter } from 'node:events';
import { fromEvent, stream } from 'belfry';
import { findLeaks } from 'belfry/testing';
import * as rx from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createEmitter, own, throwing } from '../../support/helpers';
import { textAt } from '../lines';
import { appendElement, untilEnd } from '../native/support';

afterEach(() => void vi.useRealTimers());

const found = async (action, options?) =>
  (await findLeaks(action, options)).map(({ name, site, count }) => [name, count, textAt(site)]);
const listen = (target, type = 'click') => target.addEventListener(type, () => {}, untilEnd());

it('names each line that grew in every run, the worst first', async () => {
  const { event } = createEmitter({ name: 'saved' });
  const action = async () => {
    own(event.subscribe());
    await Promise.resolve();
    for (const type of ['resize', 'scroll']) window.addEventListener(type, () => {}, untilEnd());
  };
  expect(await found(action, { repeat: 2 })).toEqual([
    ['resize on window, scroll on window', 4, expect.stringMatching(/^for .const type/)],
    ['saved', 2, 'own(event.subscribe());'],
  ]);
});

describe('is no leak:', () => {
  it('a lazy singleton, whichever run starts it', async () => {
    let run = 0;
    expect(await found(() => [0, 2].includes(run++) && listen(window))).toEqual([]);
  });

  it.each([1, 3])('a cache of the latest %i', async (size) => {
    const cache = [];
    const action = () => {
      if (cache.push(own(rx.NEVER.subscribe())) > size) cache.shift().unsubscribe();
    };
    expect(await found(action, { repeat: size })).toEqual([]);
  });

  it('a listener on an element or a target that the run made', async () => {
    const action = () => {
      const targets = [appendElement(), appendElement().attachShadow({ mode: 'open' }), new EventTarget()];
      for (const target of [...targets, ...targets]) listen(target);
    };
    expect(await found(action)).toEqual([]);
  });

  it('a clean-up that comes a moment later, an animation that ends, or a timeout that is still pending', async () => {
    const action = () => {
      const subscription = rx.NEVER.subscribe();
      setTimeout(() => subscription.unsubscribe(), 150);
      let frames = 10;
      const animate = () => void (frames-- && requestAnimationFrame(animate));
      animate();
      const toast = setTimeout(String, 1e6);
      own(() => clearTimeout(toast));
    };
    expect(await found(action)).toEqual([]);
  });

  it('what is ignored', async () => {
    expect(await found(() => listen(window, 'resize'), { ignore: ['resize on window'] })).toEqual([]);
  });
});

describe('is a leak:', () => {
  it('a listener on an element that was there before, or on a target that outlives the runs', async () => {
    const [rows, store] = [[0, 1, 2, 3].map(() => appendElement('p')), new EventTarget()];
    expect(await found(() => listen(rows.pop()))).toEqual([['click on p', 3, expect.any(String)]]);
    expect(await found(() => listen(store))).toEqual([['click on EventTarget', 3, expect.any(String)]]);
  });

  it("a listener of one of the emitters, or one that the action's timer adds", async () => {
    const socket = new EventEmitter();
    const action = () => void setTimeout(() => socket.on('message', () => {}), 5);
    expect(await found(action, { emitters: [socket] })).toEqual([['message on EventEmitter', 3, expect.any(String)]]);
  });

  it("what piles up inside a lasting subscription, as a routed component's leak does", async () => {
    const routes = new rx.Subject();
    const activate = () => rx.of(window).pipe(rx.tap((target) => listen(target)));
    let router;
    const navigate = () => {
      router ??= own(routes.pipe(rx.switchMap(activate)).subscribe());
      routes.next('/');
    };
    expect(await found(navigate)).toEqual([['click on window', 3, expect.stringMatching(/^const listen/)]]);
  });

  it('a loop that first renews itself after the last run', async () => {
    let isOn = true;
    own(() => (isOn = false));
    const poll = () => isOn && setTimeout(() => poll(), 400);
    expect(await found(poll)).toEqual([['setTimeout', 3, expect.stringMatching(/^const poll/)]]);
  });

  it('an interval under fake timers, which are left as they are', async () => {
    vi.useFakeTimers();
    const tick = vi.fn();
    expect(await found(() => setInterval(tick, 10))).toEqual([['setInterval', 3, expect.any(String)]]);
    expect(tick).not.toHaveBeenCalled();
  });

  const sources = {
    'RxJS Subject': () => new rx.Subject(),
    'RxJS Observable': () => rx.timer(0, 1e6),
    'resize on window': () => fromEvent(window, 'resize'),
    saved: () => createEmitter({ name: 'saved' }).event,
  };
  describe.each(Object.keys(sources))('once for each subscription to %s,', (name) => {
    function createSource() {
      const end = new rx.Subject();
      own(() => end.next());
      return sources[name]().pipe(rx.takeUntil(end));
    }

    it('if it is never ended', async () => {
      const action = () => void createSource().pipe(rx.share()).subscribe();
      expect(await found(action)).toEqual([[name, 3, expect.stringMatching(/^const action/)]]);
    });

    it('the connection that shareReplay keeps', async () => {
      const action = () => createSource().pipe(rx.shareReplay(1)).subscribe().unsubscribe();
      expect(await found(action)).toEqual([[name, 3, expect.stringMatching(/^const action/)]]);
    });

    it('but not one that its last subscriber ends', async () => {
      const shared = () => createSource().pipe(rx.shareReplay({ bufferSize: 1, refCount: true }));
      expect(await found(() => stream(rx.defer(shared)).subscribe().dispose())).toEqual([]);
    });
  });
});

it("rejects with the action's error, and leaves nothing wrapped", async () => {
  const functions = () => [setTimeout, addEventListener, document.addEventListener, rx.Observable.prototype.subscribe];
  const before = functions();
  await expect(findLeaks(throwing('failed'))).rejects.toBe('failed');
  expect(functions()).toEqual(before);
});

it('refuses wrong arguments', () => {
  expect(() => findLeaks()).toThrow(/^action must be a function/);
  for (const repeat of [0, 1.5, Infinity]) expect(() => findLeaks(String, { repeat })).toThrow(RangeError);
  expect(() => findLeaks(String, { native: true })).toThrow(/^A key of options must be repeat or/);
});
