import { beforeEach, describe, expect, it, vi } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { createSocket } from '../server';

let attempts;

/** A real socket can't follow a virtual clock. */
class ScriptedSocket extends EventTarget {
  readyState = 0;
  sent = [];
  startedAt = Date.now();
  constructor() {
    super();
    attempts.push(this);
  }
  become(readyState, name, fields?) {
    this.readyState = readyState;
    this.dispatchEvent(Object.assign(new Event(name), fields));
  }
  accept() {
    this.become(1, 'open');
  }
  drop() {
    this.become(3, 'close', { code: 1006 });
  }
  send() {
    this.sent.push(Date.now());
  }
  close() {
    this.readyState = 2;
  }
}

function open(options = {}) {
  const client = createSocket('ws://127.0.0.1:1', {
    WebSocket: ScriptedSocket,
    ...options,
    retry: { minDelay: 100, maxDelay: 1000, ...options.retry },
  });
  client.socket.open();
  return client;
}

function waitAfterDrop() {
  const droppedAt = Date.now();
  attempts.at(-1).drop();
  vi.advanceTimersToNextTimer();
  return attempts.at(-1).startedAt - droppedAt;
}

beforeEach(() => {
  attempts = [];
  vi.useFakeTimers({ now: 0 });
  own(() => vi.useRealTimers());
  own(() => vi.restoreAllMocks());
});

describe('back-off', () => {
  it.each([
    [0, [100, 200, 400, 500, 500]],
    [1, [200, 400, 800, 1000, 1000]],
  ])('doubles up to the cap, with a draw of %i', (draw, waits) => {
    vi.spyOn(Math, 'random').mockReturnValue(draw);
    open();
    expect(waits.map(waitAfterDrop)).toEqual(waits);
  });

  it('draws afresh for each attempt, and never overflows', () => {
    open();
    const waits = Array.from({ length: 1100 }, waitAfterDrop).slice(3);
    expect(new Set(waits).size).toBeGreaterThan(100);
    expect(waits.every((wait) => wait >= 500 && wait <= 1000)).toBe(true);
  });

  it('is reset only by a connection that lasted', () => {
    vi.spyOn(Math, 'random').mockReturnValue(0);
    open();
    const waits = [0, 4999, 0, 5000].map((lasted) => {
      attempts.at(-1).accept();
      vi.advanceTimersByTime(lasted);
      return waitAfterDrop();
    });
    expect(waits).toEqual([100, 200, 400, 100]);
  });

  it('makes no further attempt after close, and starts afresh on open', () => {
    vi.spyOn(Math, 'random').mockReturnValue(0);
    const { socket } = open();
    waitAfterDrop();
    attempts.at(-1).drop();
    socket.close();
    expect(vi.getTimerCount()).toBe(0);
    socket.open();
    expect([waitAfterDrop(), attempts.length]).toEqual([100, 4]);
  });
});

describe('connectTimeout', () => {
  it.each([
    ['connection', 'Not connected within 300 ms'],
    ['handshake', 'The handshake was not done within 300 ms'],
  ])('gives up on a %s that hangs', (stage, message) => {
    const { socket, codes } = open({ connectTimeout: 300, handshake: () => new Promise(() => {}) });
    const errors = logOf(socket.errors);
    if (stage === 'handshake') attempts[0].accept();
    vi.advanceTimersByTime(299);
    expect(codes()).toEqual([]);
    vi.advanceTimersByTime(1);
    expect([codes(), attempts[0].readyState]).toEqual([['connect-timeout'], 2]);
    expect(errors[0].message).toBe(message);
  });
});

describe('the heartbeat', () => {
  it('beats at each interval, takes any frame as life, and does not wait for a close handshake', () => {
    const { socket, codes } = open({ heartbeat: { message: 'ping', interval: 1000, timeout: 300 } });
    attempts[0].accept();
    vi.advanceTimersByTime(1299);
    attempts[0].become(1, 'message', { data: 'not even JSON' });
    vi.advanceTimersByTime(1000);
    expect([attempts[0].sent, socket.status.value]).toEqual([[1000, 2000], 'open']);
    vi.advanceTimersByTime(1);
    expect([codes(), socket.status.value]).toEqual([['decode', 'heartbeat-timeout'], 'reconnecting']);
    vi.advanceTimersByTime(200);
    expect(attempts.map(({ readyState }) => readyState)).toEqual([2, 0]);
  });

  it('still times out when the timeout is longer than the interval', () => {
    const { codes } = open({ heartbeat: { message: 'ping', interval: 100, timeout: 350 } });
    attempts[0].accept();
    vi.advanceTimersByTime(450);
    expect(codes()).toEqual(['heartbeat-timeout']);
  });
});

describe('closeWhenIdle', () => {
  it('disconnects once nobody listens and nothing is queued, and returns on the next use', () => {
    const { socket } = open({ closeWhenIdle: 50 });
    const statusAfter = (ms) => vi.advanceTimersByTime(ms) && socket.status.value;
    attempts[0].accept();
    const subscription = socket.messages.subscribe();
    expect(statusAfter(500)).toBe('open');
    subscription.dispose();
    expect([statusAfter(49), statusAfter(1), vi.getTimerCount()]).toEqual(['open', 'idle', 0]);

    socket.send('queued');
    expect(statusAfter(500)).toBe('connecting');
    attempts[1].accept();
    expect([statusAfter(50), attempts[1].sent.length]).toEqual(['idle', 1]);
  });
});

it('queues what is sent while a connection is closing', () => {
  const { socket } = open();
  attempts[0].accept();
  attempts[0].readyState = 2;
  socket.send('late');
  expect([attempts[0].sent, socket.close()]).toEqual([[], ['late']]);
});
