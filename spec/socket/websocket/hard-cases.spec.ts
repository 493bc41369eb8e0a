import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { EventSocket } from 'belfry/socket';
import { JSDOM } from 'jsdom';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { Inspection } from '../../../src/debug/inspector/inspection';
import { watch } from '../../../src/debug/tracker/recorder';
import { createEmitter, logOf, own, thrownBy } from '../../support/helpers';
import { createSocket, until } from '../server';
import { scripted } from './scripted';

describe('decodeAll', () => {
  const codec = { encode: JSON.stringify, decodeAll: (frame) => frame.split('\n').filter(Boolean).map(JSON.parse) };

  it('gives any number of messages for a frame, each checked by itself', () => {
    const { socket, attempts, codes } = scripted({ codec, schema: z.number() });
    const log = logOf(socket.messages);
    attempts[0].fire('open');
    for (const data of ['1\n2', '', '3\n"x"\n4', '5\n{', '6']) attempts[0].fire('message', { data });
    expect([log, codes()]).toEqual([
      [1, 2, 3, 4, 6],
      ['invalid', 'decode'],
    ]);
  });

  it('stops when a handler closes the socket', () => {
    const { socket, attempts } = scripted({ codec });
    const log = logOf(socket.messages);
    socket.messages.subscribe(() => socket.close());
    attempts[0].fire('open');
    attempts[0].fire('message', { data: '1\n2' });
    expect(log).toEqual([1]);
  });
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

it('waits as long as the Retry-After of a refused upgrade says', async () => {
  const server = createServer((_, response) => response.writeHead(429, { 'Retry-After': '5' }).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  own(() => void server.close());
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  own(() => vi.useRealTimers());
  const url = vi.fn(() => `ws://127.0.0.1:${server.address().port}`);
  const { socket } = createSocket(url);
  await new Promise((resolve) => (socket.errors.subscribe(resolve), socket.open()));
  vi.advanceTimersByTime(4999);
  expect(url).toHaveBeenCalledTimes(1);
  vi.advanceTimersByTime(1);
  expect(url).toHaveBeenCalledTimes(2);
});

it.each([
  [10, 2],
  [2000, 1],
])('after a close %i ms after waking, has made %i attempts at once', (ms, count) => {
  const document = new EventTarget();
  vi.stubGlobal('document', document);
  own(() => void vi.unstubAllGlobals());
  const { attempts } = scripted();
  attempts[0].fire('open');
  document.dispatchEvent(new Event('resume'));
  vi.advanceTimersByTime(ms);
  attempts[0].fire('close');
  vi.advanceTimersByTime(1);
  expect(attempts).toHaveLength(count);
  attempts.at(-1).fire('close');
  vi.advanceTimersByTime(1);
  expect(attempts).toHaveLength(count);
});

it("refuses headers for jsdom's WebSocket", () => {
  const { WebSocket } = new JSDOM().window;
  expect(() => new EventSocket('ws://127.0.0.1:1', { WebSocket, headers: { a: 'b' } })).toThrow(TypeError);
});

it('quotes neither a subprotocol given in place of the options, nor a key in the path', async () => {
  const refusals = ['bearer.secret', ['secret']].map((given) => thrownBy(() => new EventSocket('/live', given)));
  const clients = ['/v3/secret', '/secret42', '/live/secret?secret'].map((path) =>
    createSocket(`ws://127.0.0.1:1${path}`),
  );
  for (const { socket } of clients) socket.open();
  await until(() => expect(clients.every(({ errors }) => errors.length)).toBe(true));
  expect(refusals).toEqual([expect.any(TypeError), expect.any(TypeError)]);
  expect(
    [...refusals, ...clients.map(({ errors }) => errors[0])].map((error) => inspect(error.message)).join(),
  ).not.toContain('secret');
});

it.each([{ key: 'a' }, { match: Boolean }])(
  "shows what a topic's handler raises under the message, with %o",
  (options) => {
    const inspection = new Inspection();
    own(watch(inspection));
    const { socket, attempts } = scripted({ route: String });
    const shown = createEmitter({ name: 'shown' });
    socket.topic({ subscribe: 'a', ...options }).subscribe(() => shown.emit());
    attempts[0].fire('open');
    attempts[0].fire('message', { data: '"a"' });
    const [message, inner] = inspection.timeline().slice(-2);
    expect([message.name, inner.name, inner.depth - message.depth]).toEqual(['EventSocket.messages', 'shown', 1]);
  },
);
