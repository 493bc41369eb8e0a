import { describe, expect, it, vi } from 'vitest';
import { connected, createSocket, IMPLEMENTATIONS, startServer, until } from '../server';
import { scripted } from './scripted';

const is = (expected) => (message) => message === expected;
const RESEND = { whenDisconnected: 'resend' };
const REJECT = { whenDisconnected: 'reject' };

describe('whenDisconnected', () => {
  it("'resend' repeats what is unanswered, in order, after topics and ahead of the queue", async () => {
    const { socket, server, publish, cut } = await connected();
    const controller = new AbortController();
    const replies = ['a', 'answered', 'b'].map((name) => socket.request(name, is(name), RESEND));
    const aborted = socket.request('aborted', is(0), { ...RESEND, signal: controller.signal }).catch(String);
    const once = socket.request('once', is('once'));
    socket.topic({ subscribe: '+topic', match: is(0) }).subscribe();
    await publish('answered');
    socket.status.subscribe((status) => status === 'reconnecting' && [controller.abort('why'), socket.send('queued')]);
    for (const connection of [1, 2]) {
      await cut();
      await until(() => expect(server.received[connection]).toEqual(['+topic', 'a', 'b', 'queued']));
    }
    await publish('b', 'once', 'a');
    expect(await Promise.all([...replies, aborted, once])).toEqual(['a', 'answered', 'b', 'why', 'once']);
    await cut();
    await until(() => expect(server.received[3]).toEqual(['+topic', 'queued']));
  });

  it("'resend' keeps its place in the queue the first time, and ends with close", async () => {
    const { socket, attempts } = scripted();
    socket.send(1);
    const reply = socket.request(2, Boolean, RESEND);
    socket.send(3);
    attempts[0].fire('open');
    expect(socket.close()).toEqual([]);
    socket.open();
    attempts[1].fire('open');
    await expect(reply).rejects.toMatchObject({ code: 'closed' });
    expect(attempts.map(({ sent }) => sent)).toEqual([[1, 2, 3], []]);
  });

  it("'reject' fails without a connection, and when the connection is lost, but starts the socket", async () => {
    const server = await startServer((message, peer) => (message === 'cut' ? peer.terminate() : peer.send('1')));
    const { socket } = createSocket(server.url);
    await expect(socket.request('early', Boolean, REJECT)).rejects.toMatchObject({ code: 'closed' });
    await until(() => expect(socket.status.value).toBe('open'));
    expect(await socket.request('fine', Boolean, REJECT)).toBe(1);
    await expect(socket.request('cut', Boolean, REJECT)).rejects.toMatchObject({ code: 'closed' });
    await socket.request('back', Boolean);
    expect(server.received).toEqual([['fine', 'cut'], ['back']]);
    expect(() => socket.request(1, Boolean, { whenDisconnected: 'retry' })).toThrow('options.whenDisconnected must be');
  });

  it("'reject' gives the same error when a subscriber to status disposes of the socket", async () => {
    const { socket, attempts } = scripted();
    let reply;
    socket.status.subscribe((status) => {
      if (status !== 'open') return;
      reply = socket.request(1, Boolean, REJECT);
      socket.dispose();
    });
    attempts[0].fire('open');
    await expect(reply).rejects.toMatchObject({ code: 'closed' });
  });
});

describe('a frame that WebSocket.send refuses', () => {
  it('costs one error, wherever it stands, and the rest go', async () => {
    const { socket, attempts, errors } = scripted();
    socket.topic({ subscribe: 'refused', match: Boolean }).subscribe();
    for (const message of [1, 'refused', 2]) socket.send(message);
    const reply = socket.request('refused', Boolean, RESEND);
    attempts[0].fire('open');
    await expect(reply).rejects.toMatchObject({ code: 'encode' });
    expect([socket.status.value, socket.send('refused'), socket.send(3), attempts[0].sent]).toEqual([
      'open',
      false,
      true,
      [1, 2, 3],
    ]);
    expect(errors).toMatchObject(Array(3).fill({ code: 'encode', message: 'WebSocket.send threw: No' }));
  });

  it('may make a subscriber close the socket, which returns the rest', () => {
    const { socket, attempts, statuses } = scripted();
    let unsent;
    socket.errors.subscribe(() => (unsent = socket.close()));
    for (const message of [1, 'refused', 2]) socket.send(message);
    attempts[0].fire('open');
    expect([attempts[0].sent, unsent, statuses]).toEqual([[1], [2], ['idle', 'connecting', 'closed']]);
  });
});

describe('maxBuffered', () => {
  it.each(IMPLEMENTATIONS)('makes queueLimit hold for a peer that stops reading, on $name', async ({ WebSocket }) => {
    const { socket, server, codes } = await connected({ WebSocket, maxBuffered: 100_000, queueLimit: 5 });
    server.peer.pause();
    const filler = 'x'.repeat(50_000);
    let accepted = 0;
    while (accepted < 2000 && socket.send([accepted, filler])) accepted++;
    expect(codes()).toEqual(['queue-full']);
    expect(socket.bufferedAmount).toBeGreaterThan(100_000);
    expect(socket.bufferedAmount).toBeLessThan(151_000);
    server.peer.resume();
    await until(() => expect(server.received[0].map(([n]) => n)).toEqual([...Array(accepted).keys()]));
    await until(() => expect(socket.bufferedAmount).toBe(0));
  });

  it('paces repeated requests too, and keeps what waits for the next connection', () => {
    const { socket, attempts } = scripted({ maxBuffered: 1 });
    attempts[0].fire('open');
    for (const n of [1, 2, 3]) socket.request(n, Boolean, RESEND).catch(() => {});
    attempts[0].bufferedAmount = 0;
    vi.advanceTimersByTime(10);
    attempts[0].fire('close');
    vi.advanceTimersByTime(100);
    attempts[1].fire('open');
    socket.send(4);
    expect([attempts[1].sent, socket.bufferedAmount]).toEqual([[1, 2], 2]);
    attempts[1].bufferedAmount = 0;
    vi.advanceTimersByTime(10);
    socket.send(5);
    expect([attempts[1].sent, socket.close(), vi.getTimerCount()]).toEqual([[1, 2, 3, 4], [5], 0]);
  });

  it('keeps an idle socket until the queue is out', () => {
    const { socket, attempts } = scripted({ maxBuffered: 0, closeWhenIdle: 50 });
    attempts[0].fire('open');
    for (const n of [1, 2]) socket.send(n);
    vi.advanceTimersByTime(500);
    expect(socket.status.value).toBe('open');
    attempts[0].bufferedAmount = 0;
    vi.advanceTimersByTime(60);
    expect([attempts[0].sent, socket.status.value]).toEqual([[1, 2], 'idle']);
  });
});

it('refuses a message whose encoding closes the socket', () => {
  const { socket, codes } = scripted();
  expect([socket.send({ toJSON: () => socket.close() }), codes(), socket.close()]).toEqual([false, ['closed'], []]);
});

it('hands the WebSocket copies of the kind that the codec gave', () => {
  const { socket, attempts } = scripted({ codec: { encode: (data) => data, decode: String } });
  const create = () => [Uint8Array.of(1, 2).buffer, Buffer.from('ab'), Float32Array.of(1, 2, 3).subarray(1)];
  const [buffer, ...views] = create();
  const sent = [];
  attempts[0].send = (frame) => sent.push(frame);
  for (const data of [buffer, ...views]) socket.send(data);
  for (const view of [new Uint8Array(buffer), ...views]) view.fill(0);
  attempts[0].fire('open');
  expect(sent).toStrictEqual(create());
});
