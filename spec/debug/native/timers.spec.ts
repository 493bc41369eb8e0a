import { promisify } from 'node:util';
import { interval, timer } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { deferred, own, sleep } from '../../support/helpers';
import { textAt } from '../lines';
import { namesIn, track } from './support';

afterEach(() => void vi.useRealTimers());

const trackWithFakeTimers = () => (vi.useFakeTimers(), track());

describe('an interval', () => {
  it.each([
    ['clearInterval', (handle) => clearInterval(handle)],
    ['clearTimeout', (handle) => clearTimeout(handle)],
    ['its number', (handle) => clearInterval(Number(handle))],
    ['its close method', (handle) => handle.close()],
    ['its dispose method', (handle) => handle[Symbol.dispose]()],
  ])('is listed by its line until it is ended by %s', (_, end) => {
    const tracker = track();
    const handle = setInterval(String, 1e6);
    expect(tracker.live().map(({ name, site }) => [name, textAt(site)])).toEqual([
      ['setInterval', 'const handle = setInterval(String, 1e6);'],
    ]);
    end(handle);
    expect(tracker.live()).toEqual([]);
  });

  it("isn't listed if RxJS set it", () => {
    const tracker = track({ rxjs: true });
    own(interval(1e6).subscribe());
    own(timer(1e6).subscribe());
    expect(namesIn(tracker)).toEqual(['(unnamed)', '(unnamed)']);
  });
});

describe('a timeout', () => {
  it("isn't listed if it fires once, or sets another that does", () => {
    const tracker = trackWithFakeTimers();
    const debounced = () => setTimeout(String, 10);
    debounced();
    setTimeout(() => setTimeout(() => setTimeout(String, 100), 10), 10);
    vi.advanceTimersByTime(25);
    debounced();
    expect(tracker.live()).toEqual([]);
  });

  it("isn't listed if a helper sets it from another timer that it set", () => {
    const tracker = trackWithFakeTimers();
    const delay = (callback, ms) => setTimeout(callback, ms);
    delay(() => delay(String, 5000), 10);
    vi.advanceTimersByTime(20);
    expect(tracker.live()).toEqual([]);
  });

  it('is listed once while it renews itself, and ends when it is cleared', () => {
    const tracker = trackWithFakeTimers();
    let handle;
    const poll = () => {
      handle = setTimeout(() => poll(), 10);
      setTimeout(String, 1000);
    };
    poll();
    vi.advanceTimersByTime(55);
    const loops = tracker.live().map(({ name, site }) => [name, textAt(site)]);
    expect(loops).toEqual([['setTimeout', 'handle = setTimeout(() => poll(), 10);']]);
    clearTimeout(handle);
    expect(tracker.live()).toEqual([]);
  });

  it('is listed at once if a function sets it to call itself, and ends when it is not renewed', () => {
    const tracker = trackWithFakeTimers();
    let left = 3;
    function countDown() {
      if (left--) setTimeout(countDown, 30_000);
    }
    countDown();
    expect(namesIn(tracker)).toEqual(['setTimeout']);
    vi.advanceTimersByTime(60_000);
    expect(namesIn(tracker)).toEqual(['setTimeout']);
    vi.advanceTimersByTime(30_000);
    expect(tracker.live()).toEqual([]);
  });

  it('is listed once if two timers renew each other', () => {
    const tracker = trackWithFakeTimers();
    const ping = () => setTimeout(() => pong(), 10);
    const pong = () => setTimeout(() => ping(), 10);
    ping();
    vi.advanceTimersByTime(100);
    expect(namesIn(tracker)).toEqual(['setTimeout']);
  });

  it('is listed while an async callback renews it after an await', async () => {
    const tracker = trackWithFakeTimers();
    let reply = deferred();
    async function poll() {
      if (await reply.promise) setTimeout(() => poll(), 10);
    }
    reply.resolve(true);
    await poll();
    await vi.advanceTimersByTimeAsync(35);
    reply = deferred();
    await vi.advanceTimersByTimeAsync(10);
    expect(namesIn(tracker)).toEqual(['setTimeout']);
    reply.resolve(false);
    await vi.advanceTimersByTimeAsync(0);
    expect(tracker.live()).toEqual([]);
  });

  it('ends when its callback throws, and the error is passed on', () => {
    const tracker = trackWithFakeTimers();
    let calls = 0;
    function tick() {
      if (++calls === 3) throw new Error('failed');
      setTimeout(tick, 10);
    }
    tick();
    expect(() => vi.advanceTimersByTime(100)).toThrow('failed');
    expect(tracker.live()).toEqual([]);
  });

  it('works as before', async () => {
    track();
    const call = deferred();
    const handle = setTimeout(
      function (...args) {
        call.resolve([this === handle, args]);
      },
      1,
      'a',
      'b',
    );
    expect(await call.promise).toEqual([true, ['a', 'b']]);
    expect(await promisify(setTimeout)(1, 'value')).toBe('value');
    expect(() => setTimeout('text')).toThrow(/"callback" argument/);
  });
});

describe('fake timers', () => {
  const describeTimers = () =>
    ['setTimeout', 'setInterval', 'clearInterval'].map((name) => Object.getOwnPropertyDescriptor(globalThis, name));

  it('are tracked if they are installed after tracking began', async () => {
    const [before, tracker] = [describeTimers(), track()];
    vi.useFakeTimers();
    expect(Object.hasOwn(setTimeout, 'clock')).toBe(true);
    const handles = [setInterval(String, 10), setInterval(String, 10)];
    clearInterval(handles[0]);
    expect([namesIn(tracker), vi.getTimerCount()]).toEqual([['setInterval'], 1]);
    vi.useRealTimers();
    await sleep();
    tracker.dispose();
    expect(describeTimers()).toEqual(before);
  });

  it('leave no wrapper behind if they are removed after tracking has stopped', () => {
    const [before, tracker] = [describeTimers(), track()];
    vi.useFakeTimers();
    tracker.dispose();
    track().dispose();
    expect(vi.isFakeTimers() && Object.hasOwn(setTimeout, 'clock')).toBe(true);
    vi.useRealTimers();
    expect(describeTimers()).toEqual(before);
  });

  it('can be spied on, and removed with the spy still in place', async () => {
    const [real, tracker] = [setTimeout, track()];
    vi.useFakeTimers();
    const spy = vi.spyOn(globalThis, 'setTimeout');
    setTimeout(String, 5);
    expect(spy.mock.calls).toEqual([[String, 5]]);
    vi.useRealTimers();
    await sleep();
    tracker.dispose();
    expect(setTimeout).toBe(real);
  });
});
