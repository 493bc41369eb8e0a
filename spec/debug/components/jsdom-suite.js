import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { WebSocketServer } from 'ws';
import { createScenarios, passRealTime } from './scenarios.js';

const NOT_IN_JSDOM = ['matchMedia', 'ResizeObserver', 'IntersectionObserver', 'EventSource', 'Worker'];

/** Registers the scenarios with Vitest or Jest. `timers` is `vi` or `jest`. */
export function registerScenarios({ describe, it, beforeAll, afterAll, timers, lacks = [] }) {
  const source = readFileSync('spec/debug/components/kinds.js', 'utf8');
  let server;
  beforeAll(() => once((server = new WebSocketServer({ host: '127.0.0.1', port: 0 })), 'listening'));
  afterAll(() => {
    for (const peer of server.clients) peer.terminate();
    server.close();
  });
  const origin = () => `http://127.0.0.1:${server.address().port}`;

  function register(pass) {
    const scenarios = createScenarios({ source, origin, lacks: [...NOT_IN_JSDOM, ...lacks], pass });
    for (const [name, scenario] of Object.entries(scenarios)) it(name, () => scenario(), 120_000);
  }

  describe('with real timers', () => register(passRealTime));
  describe('with fake timers', () => {
    beforeAll(() => void timers.useFakeTimers());
    afterAll(() => void timers.useRealTimers());
    register(() => void timers.advanceTimersByTime(50));
  });
}
