import { once } from 'node:events';
import { nextEvent } from 'belfry';
import { describe, expect, it, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { logOf, own, sleep } from '../../support/helpers';
import { startProxy, throttle } from '../proxy';
import { connected, createSocket, IMPLEMENTATIONS, until } from '../server';
import { scripted } from './scripted';

const codec = { encode: (bytes) => bytes, decode: (frame) => frame.byteLength };
const text = (timing) => ({ heartbeat: { frame: 'ping', ...timing }, ignore: (frame) => frame === 'pong' });

/** Answers the text `ping` with `pong`, and hangs up on any other text that is no JSON object. */
async function startPongServer() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const received = [];
  server.on('connection', (peer) =>
    peer.on('message', (data, isBinary) => {
      received.push(isBinary ? data.length : String(data));
      if (isBinary || data[0] === '{'.charCodeAt(0)) return;
      if (String(data) === 'ping') peer.send('pong');
      else peer.close(1003);
    }),
  );
  await once(server, 'listening');
  own(() => void [server.clients.forEach((peer) => peer.terminate()), server.close()]);
  const { port } = server.address();
  return { server, received, port, url: `ws://127.0.0.1:${port}` };
}

describe.each(IMPLEMENTATIONS)('on $name', ({ WebSocket }) => {
  it("holds the line with the README's options, against a server that speaks plain text", async () => {
    const { received, url, server } = await startPongServer();
    // The network is real, and RxJS's timers virtual.
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    own(() => vi.useRealTimers());
    const { socket, errors, statuses } = createSocket(url, {
      WebSocket,
      heartbeat: { frame: 'ping' },
      ignore: (frame) => frame === 'pong',
    });
    const messages = logOf(socket.messages);
    socket.send({ hello: 'world' });
    const [peer] = await once(server, 'connection');
    await once(peer, 'message');
    for (let beat = 1; beat <= 3; beat++) {
      vi.advanceTimersByTime(30_000);
      await once(peer, 'message');
      peer.send(String(beat));
      await nextEvent(socket.messages);
    }
    expect([received, messages, errors, statuses]).toEqual([
      ['{"hello":"world"}', 'ping', 'ping', 'ping'],
      [1, 2, 3],
      [],
      ['idle', 'connecting', 'open'],
    ]);
  });

  it('does not cut a slow upload', async () => {
    const { received, port } = await startPongServer();
    const proxy = await startProxy(port, throttle(true, 10_000));
    const { socket, errors } = createSocket(proxy.url, { WebSocket, codec, ...text({ interval: 20, timeout: 300 }) });
    for (let count = 0; count < 12; count++) socket.send(new Uint8Array(1e6));
    await until(() => expect([errors, received.slice(0, 13)]).toEqual([[], [...Array(12).fill(1e6), 'ping']]));
  });

  it('does not blame the server for a time when this process was busy', async () => {
    const { server, url, received } = await startPongServer();
    const { socket, errors } = createSocket(url, { WebSocket, ...text({ interval: 20, timeout: 300 }) });
    socket.open();
    const [peer] = await once(server, 'connection');
    await once(peer, 'message');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    await until(() => expect(received.length).toBeGreaterThan(3));
    expect(errors).toEqual([]);
  });
});

describe('on ws, which shows what arrives below messages', () => {
  it('takes ping control frames as life, until they stop', async () => {
    const { server, codes } = await connected({ heartbeat: { message: 'unanswered', interval: 20, timeout: 300 } });
    const pinging = setInterval(() => server.peer.ping(), 10);
    own(() => clearInterval(pinging));
    await sleep(800);
    expect(codes()).toEqual([]);
    clearInterval(pinging);
    await until(() => expect(codes()[0]).toBe('heartbeat-timeout'));
  });

  it('does not cut a slow download', async () => {
    const { server, port } = await startPongServer();
    server.on('connection', (peer) => peer.send(Buffer.alloc(2e6)));
    const proxy = await startProxy(port, throttle(false, 2000));
    const { socket, errors } = createSocket(proxy.url, { codec, ...text({ interval: 20, timeout: 300 }) });
    const messages = logOf(socket.messages);
    await until(() => expect([messages, errors]).toEqual([[2e6], []]));
  });
});

describe('with a buffer', () => {
  const heartbeat = { message: 'ping', interval: 1000, timeout: 300 };

  it('waits while what is ahead of the beat drains, and no longer', () => {
    const { socket, attempts, codes } = scripted({ heartbeat });
    attempts[0].fire('open');
    socket.send('x'.repeat(1000));
    vi.advanceTimersByTime(1000);
    for (let step = 0; step < 9; step++) {
      attempts[0].bufferedAmount -= 100;
      vi.advanceTimersByTime(300);
    }
    vi.advanceTimersByTime(299);
    expect(codes()).toEqual([]);
    vi.advanceTimersByTime(1);
    expect(codes()).toEqual(['heartbeat-timeout']);
  });

  it('is not fooled by later messages, which the system goes on taking from a dead connection', () => {
    const { socket, attempts, codes } = scripted({ heartbeat });
    attempts[0].fire('open');
    for (let time = 0; time < 1600; time += 100) {
      attempts[0].bufferedAmount = 0;
      socket.send('small');
      vi.advanceTimersByTime(100);
    }
    expect(codes()).toEqual(['heartbeat-timeout']);
  });
});

it('only beats, with a timeout of Infinity', () => {
  const { attempts, codes } = scripted({ heartbeat: { message: 'ping', interval: 1000, timeout: Infinity } });
  attempts[0].fire('open');
  vi.advanceTimersByTime(100_000);
  expect([attempts[0].sent.length, codes()]).toEqual([100, []]);
});

it.each([
  [{ message: 1, frame: 'ping' }, 'message'],
  [{ frame: { type: 'ping' } }, 'frame'],
  [{ frame: 'ping', timeout: 0 }, 'timeout'],
  [{ frame: 'ping', interval: Infinity }, 'interval'],
])('refuses %o', (heartbeat, name) => {
  expect(() => createSocket('ws://127.0.0.1:1', { heartbeat })).toThrow(`options.heartbeat.${name} must be`);
});

it('a heartbeat without a message sends nothing, and takes silence for a dead connection', () => {
  const { attempts, codes, socket } = scripted({ heartbeat: { timeout: 40_000 } });
  attempts[0].fire('open');
  vi.advanceTimersByTime(39_999);
  attempts[0].fire('message', { data: '' });
  vi.advanceTimersByTime(39_999);
  expect([attempts[0].sent, codes()]).toEqual([[], []]);
  vi.advanceTimersByTime(1);
  expect([codes(), socket.status.value]).toEqual([['heartbeat-timeout'], 'reconnecting']);
});
