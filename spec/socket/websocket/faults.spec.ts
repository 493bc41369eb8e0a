import fc from 'fast-check';
import { firstValueFrom, filter } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { own } from '../../support/helpers';
import { createSocket, startServer, until } from '../server';

const faults = fc.sample(
  fc.tuple(fc.constantFrom('cut', 'close', 'stall', 'restart'), fc.integer({ min: 1, max: 5 })),
  { seed: 20261221, numRuns: 200 },
);

it('delivers every message accepted while offline, once and in order, through 200 faults', async () => {
  // The network is real. RxJS's timers alone are virtual, so that a busy machine can't pass for a stalled server.
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  own(() => vi.useRealTimers());
  const connections = [];
  class Recorded extends WebSocket {
    constructor(...args) {
      super(...args);
      connections.push(this);
    }
  }
  const server = await startServer((message, peer) => message === 'sync' && peer.send('"synced"'));
  const { socket, codes } = createSocket(server.url, {
    WebSocket: Recorded,
    handshake: (connection) => connection.send('login'),
    heartbeat: { message: 'ping', interval: 1000, timeout: 1000 },
  });
  const reaches = (status) => firstValueFrom(socket.status.pipe(filter((current) => current === status)));
  const sync = () => socket.request('sync', (reply) => reply === 'synced');
  for (const name of ['a', 'b']) socket.topic({ subscribe: `+${name}`, match: () => false }).subscribe();
  await sync();
  let sequence = 0;
  const send = () => (socket.send(++sequence) ? sequence : 'refused');

  for (const [fault, count] of faults) {
    const { peer } = server;
    if (fault === 'stall') peer.pause();
    send();
    if (fault === 'cut') peer.terminate();
    if (fault === 'close') peer.close(1001);
    if (fault === 'stall') vi.advanceTimersByTime(2000);
    if (fault === 'restart') await server.stop();
    await reaches('reconnecting');
    peer.terminate();
    const offline = Array.from({ length: count }, send);
    if (fault === 'restart') {
      vi.advanceTimersByTime(8);
      await firstValueFrom(socket.errors);
      offline.push(send());
      await server.start();
    }
    vi.advanceTimersByTime(8);
    offline.push(send());
    await sync();
    expect(server.received.at(-1)).toEqual(['login', '+a', '+b', ...offline, 'sync']);
  }
  const numbers = server.received.flat().filter(Number.isInteger);
  expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
  expect(server.peers).toHaveLength(201);
  expect(new Set(codes())).toEqual(new Set(['connect', 'heartbeat-timeout']));

  expect(socket.dispose()).toEqual([]);
  expect(vi.getTimerCount()).toBe(0);
  vi.useRealTimers();
  await until(() =>
    expect([server.clients.size, connections.filter(({ readyState }) => readyState !== WebSocket.CLOSED)]).toEqual([
      0,
      [],
    ]),
  );
  expect(connections.flatMap((connection) => connection.eventNames())).toEqual([]);
});
