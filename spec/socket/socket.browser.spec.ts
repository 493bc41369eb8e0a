import { EventBus, fromEvent, nextEvent } from 'belfry';
import { EventSocket, fromMessages, fromServerEvents, linkBus } from 'belfry/socket';
import { map } from 'rxjs';
import { describe, expect, inject, it } from 'vitest';
import { logOf, own } from '../support/helpers';

const origin = inject('origin');
const eventually = (read) => expect.poll(read, { timeout: 10_000 });

function createSocket(options?) {
  const socket = own(new EventSocket(origin, { retry: { minDelay: 5, maxDelay: 20 }, ...options }));
  return { socket, codes: logOf(socket.errors.pipe(map(({ code }) => code))) };
}

describe("EventSocket on Chromium's WebSocket", () => {
  it('logs in, restores topics, flushes the queue and survives a bad frame', async () => {
    const { socket, codes } = createSocket({
      handshake: (connection) => connection.request('login', (reply) => reply === 'login'),
    });
    const messages = logOf(socket.messages);
    socket.topic({ subscribe: '+a', match: () => false }).subscribe();
    socket.send('garble');
    await socket.request(1, (reply) => reply === 1);
    socket.status.subscribe((status) => status === 'reconnecting' && socket.send('offline'));
    socket.send('cut');
    await eventually(() => messages).toEqual(['login', '+a', 1, 'login', '+a', 'offline']);
    expect(codes).toEqual(['decode']);
  });

  it('leaves a stalled connection without waiting for it to close', async () => {
    const { socket, codes } = createSocket({ heartbeat: { message: 'ping', interval: 20, timeout: 300 } });
    socket.send('stall');
    await eventually(() => codes[0]).toBe('heartbeat-timeout');
    expect(await socket.request('back', (reply) => reply === 'back')).toBe('back');
  });

  it('hands binary frames to the codec as an ArrayBuffer', async () => {
    const { socket } = createSocket({ codec: { encode: (bytes) => Uint8Array.from(bytes), decode: (frame) => frame } });
    expect(await socket.request([1, 2], Boolean)).toEqual(Uint8Array.of(1, 2).buffer);
  });
});

describe('fromServerEvents', () => {
  it('decodes, passes over a bad event, and resumes after the connection ends', async () => {
    const errors = [];
    const source = fromServerEvents(`${origin}/events`, {
      events: ['message', 'named', 'error'],
      decode: (data, { type }) => [type, JSON.parse(data)],
      onError: ({ code }) => errors.push(code),
    });
    const logs = [source, source].map(logOf);
    await eventually(() => logs[1]).toEqual([
      ['message', 1],
      ['named', 3],
      ['message', 4],
    ]);
    expect([logs[0], errors]).toEqual([logs[1], ['decode']]);
    expect(await nextEvent(fromServerEvents(`${origin}/events`))).toBe('1');
  });

  it('fails when the server refuses, without the query', async () => {
    await expect(nextEvent(fromServerEvents(`${origin}/missing?token=secret`))).rejects.toMatchObject({
      code: 'gave-up',
      message: `The event stream of ${origin}/missing was refused`,
    });
  });
});

describe('ports', () => {
  it('starts a MessagePort', async () => {
    const { port1, port2 } = new MessageChannel();
    port1.postMessage('early');
    expect(await nextEvent(fromMessages(port2))).toBe('early');
  });

  it('links a Worker', async () => {
    const worker = new Worker(new URL('./link/doubling.worker.ts', import.meta.url), { type: 'module' });
    own(() => worker.terminate());
    const bus = own(new EventBus());
    linkBus(bus, worker, { events: ['job', 'result'] });
    const log = logOf(bus.all);
    bus.emit('job', 21);
    await eventually(() => log.map(({ value }) => value)).toEqual([21, 42]);
  });

  it('links three buses over a BroadcastChannel, each event once', async () => {
    const buses = [1, 2, 3].map(() => own(new EventBus()));
    const logs = buses.map((bus) => {
      const channel = new BroadcastChannel('belfry');
      own(() => channel.close());
      linkBus(bus, channel, { events: ['saved'] });
      return logOf(bus.event('saved'));
    });
    buses[0].emit('saved', 1);
    await eventually(() => logs).toEqual([[1], [1], [1]]);
    buses[2].emit('saved', 2);
    await eventually(() => logs).toEqual([
      [1, 2],
      [1, 2],
      [1, 2],
    ]);
  });

  it('talks to a cross-origin frame, and takes nothing from another origin or window', async () => {
    const frames = [1, 2].map(() => Object.assign(document.createElement('iframe'), { src: `${origin}/frame` }));
    const loaded = Promise.all(frames.map((frame) => nextEvent(fromEvent(frame, 'load'))));
    document.body.append(...frames);
    own(() => frames.forEach((frame) => frame.remove()));
    await loaded;
    const [linked, other] = frames.map((frame) => frame.contentWindow);
    const logs = [
      fromMessages(window, { origin }),
      fromMessages(linked, { origin }),
      fromMessages(window, { origin: location.origin }),
    ].map(logOf);
    other.postMessage('other', origin);
    await eventually(() => logs).toEqual([['other'], [], []]);

    const bus = own(new EventBus());
    linkBus(bus, linked, { events: ['saved'], origin });
    const saved = logOf(bus.event('saved'));
    bus.emit('saved', 'from page');
    await eventually(() => saved).toEqual(['from page', 'from frame']);
    for (const options of [{}, { origin: '*' }, { origin: 'example' }])
      expect(() => fromMessages(window, options)).toThrow(/^options.origin must be/);
  });
});
