/* global afterAll, beforeAll, describe, expect, it, jest */
import { trackSubscriptions } from 'belfry/debug';
import { registerScenarios } from '../jsdom-suite.js';

registerScenarios({
  describe,
  it,
  beforeAll,
  afterAll,
  timers: jest,
  lacks: ['PerformanceObserver', 'BroadcastChannel'],
});

it('follows fake timers and spies that come and go while it tracks', () => {
  const before = [setTimeout, setInterval, addEventListener];
  const tracker = trackSubscriptions({ native: true });
  jest.useFakeTimers();
  setInterval(String, 10);
  const spy = jest.spyOn(globalThis, 'setTimeout');
  setTimeout(String, 5);
  expect([spy.mock.calls, jest.getTimerCount()]).toEqual([[[String, 5]], 2]);
  spy.mockRestore();
  expect(tracker.live().map(({ name }) => name)).toEqual(['setInterval']);
  tracker.dispose();
  jest.useRealTimers();
  expect([setTimeout, setInterval, addEventListener]).toEqual(before);
});
