import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { Scope } from 'belfry';
import { EventSocket } from 'belfry/socket';
import { JSDOM } from 'jsdom';
import { describe, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { own, sleep, throwing, thrownBy } from '../../support/helpers';
import { startProxy, throttle } from '../proxy';
import { connected, createSocket, IMPLEMENTATIONS, startServer, until } from '../server';
import { scripted } from './scripted';

function stubGlobal(name, value) {
  vi.stubGlobal(name, value);
  own(() => vi.unstubAllGlobals());
}

describe.each(IMPLEMENTATIONS)('on $name', ({ name, WebSocket }) => {
  it('asks for protocols and headers on each attempt', async () => {
    const seen = [];
    const verifyClient = ({ req: { headers } }) =>
      seen.push([headers['sec-websocket-protocol'], headers.authorization]);
    const server = await startServer(null, { verifyClient });
    let attempt = 0;
    const { socket } = createSocket(() => (attempt++, server.url), {
      WebSocket,
      protocols: () => `v${attempt}`,
      headers: async () => ({ Authorization: `Bearer ${attempt}` }),
    });
    socket.open();
    await until(() => expect(socket.status.value).toBe('open'));
    server.peer.terminate();
    await until(() => expect(seen).toEqual([1, 2].map((n) => [`v${n}`, `Bearer ${n}`])));
  });

  it('ends a refused attempt at once, with the status where the runtime tells', async () => {
    const server = await startServer(null, { verifyClient: (_, answer) => answer(false, 403) });
    const when = vi.fn(() => false);
    const { socket, codes } = createSocket(server.url, { WebSocket, connectTimeout: Infinity, retry: { when } });
    socket.open();
    await until(() => expect(codes()).toEqual(['connect', 'gave-up']));
    expect(when.mock.calls).toMatchObject([[{ code: 1006, status: name === 'ws' ? 403 : undefined }]]);
  });

  it('reconnects on demand, with its topics, queue and requests, and with no error', async () => {
    const { socket, server, statuses, errors } = await connected({ WebSocket, retry: { maxAttempts: 0 } });
    socket.topic({ subscribe: '+a', match: Boolean }).subscribe();
    const reply = socket.request('asked', Boolean, { whenDisconnected: 'resend' });
    const closed = once(server.peer, 'close');
    socket.reconnect();
    socket.send('queued');
    await until(() =>
      expect(server.received).toEqual([
        ['+a', 'asked'],
        ['+a', 'asked', 'queued'],
      ]),
    );
    server.send('answer');
    expect([await reply, (await closed)[0], statuses.slice(2), errors]).toEqual([
      'answer',
      1000,
      ['open', 'reconnecting', 'open'],
      [],
    ]);
  });
});

describe('protocols and headers', () => {
  it('cost one error and one attempt when they throw or are invalid, and no error repeats them', async () => {
    const server = await startServer();
    const protocols = vi
      .fn(() => [])
      .mockRejectedValueOnce('expired')
      .mockReturnValueOnce('a secret');
    const headers = vi.fn(() => new Headers({ a: 'b' }));
    for (const answer of [() => ({}), () => ({}), throwing('failed'), () => ({ a: 'secret\r\nb: c' }), () => 'secret'])
      headers.mockImplementationOnce(answer);
    const { socket, errors, codes } = createSocket(server.url, { protocols, headers });
    socket.send('kept');
    await until(() => expect(server.received).toEqual([['kept']]));
    expect([codes(), errors[0].cause, errors[2].cause]).toEqual([Array(5).fill('connect'), 'expired', 'failed']);
    expect(inspect(errors, { depth: 9 })).not.toContain('secret');
  });

  it.each([
    ['secret'],
    [['a: secret']],
    [{ a: 'secret\n' }],
    [{ 'a: secret': '' }],
    [{ a: 'secret €' }],
    [{ a: undefined }],
  ])('refuses the headers %j at the call', (headers) => {
    expect(thrownBy(() => new EventSocket('ws://127.0.0.1:1', { WebSocket, headers }))).toEqual(
      new TypeError('options.headers must be an object of valid HTTP header names and values'),
    );
  });

  it('refuses headers for a constructor that would drop them', () => {
    function Wrapped(url, protocols) {
      return new WebSocket(url, protocols);
    }
    expect(() => new EventSocket('ws://127.0.0.1:1', { WebSocket: Wrapped, headers: {} })).toThrow(
      /^options.headers can't be sent/,
    );
  });
});

describe('an error event', () => {
  it('ends an attempt at once, with its cause', () => {
    const { attempts, errors, socket } = scripted();
    attempts[0].fire('error', { message: 'Blocked' });
    expect([errors[0].message, socket.status.value]).toEqual([
      'The connection to ws://127.0.0.1:1/ failed: Blocked',
      'reconnecting',
    ]);
  });

  it('ends an open connection too, with the code of a close event that follows', () => {
    const when = vi.fn(() => true);
    const { attempts } = scripted({ retry: { when } });
    for (const name of ['open', 'error']) attempts[0].fire(name);
    vi.advanceTimersByTime(101);
    for (const name of ['open', 'error']) attempts[1].fire(name);
    attempts[1].fire('close', { code: 4401 });
    expect(when.mock.calls.map(([{ code }]) => code)).toEqual([1006, 4401]);
  });
});

it("connects with a URL class that has nothing but href, as React Native's", async () => {
  const server = await startServer();
  const Real = URL;
  stubGlobal(
    'URL',
    class {
      constructor(url) {
        this.href = new Real(url).href;
      }
      get protocol() {
        throw new Error('Not implemented');
      }
    },
  );
  for (const url of [server.url, server.url.replace('ws', 'http')]) createSocket(url).socket.send(1);
  await until(() => expect(server.received).toEqual([[1], [1]]));
});

describe('reconnect', () => {
  it('cuts a wait short, replaces an attempt, and leaves an idle or closed socket alone', () => {
    const { socket, attempts, statuses } = scripted({ closeWhenIdle: 50 });
    socket.reconnect();
    attempts[1].fire('close');
    socket.reconnect();
    expect(attempts.map(({ readyState }) => readyState)).toEqual([2, 3, 0]);
    vi.advanceTimersByTime(50);
    socket.reconnect();
    socket.close();
    socket.reconnect();
    expect([attempts.length, statuses, vi.getTimerCount()]).toEqual([
      3,
      ['idle', 'connecting', 'reconnecting', 'idle', 'closed'],
      0,
    ]);
  });

  it.each(['connecting', 'open', 'reconnecting'])('leaves one connection when called on seeing %s', async (when) => {
    const server = await startServer((message, peer) => message === 'cut' && peer.terminate());
    const { socket } = createSocket(server.url);
    const watching = socket.status.subscribe((status) => status === when && [watching.dispose(), socket.reconnect()]);
    socket.send(when === 'reconnecting' ? 'cut' : 'hello');
    await until(() => expect([watching.closed, socket.status.value]).toEqual([true, 'open']));
    await sleep(30);
    await until(() => expect([server.peers.length, server.clients.size]).toEqual([when === 'connecting' ? 1 : 2, 1]));
  });

  it('yields to a close that the end of the connection brings about', () => {
    const handshake = ({ messages }) => void messages.subscribe({ complete: () => socket.close() });
    const { socket, attempts } = scripted({ handshake });
    attempts[0].fire('open');
    socket.reconnect();
    expect([socket.status.value, attempts.length]).toEqual(['closed', 1]);
  });
});

describe('page events', () => {
  function createPage() {
    const [window, document] = [new EventTarget(), Object.assign(new EventTarget(), { visibilityState: 'visible' })];
    stubGlobal('document', document);
    for (const method of ['addEventListener', 'removeEventListener']) stubGlobal(method, window[method].bind(window));
    return (name, fields = {}) => {
      document.visibilityState = fields.visibilityState ?? 'visible';
      const target = ['visibilitychange', 'resume'].includes(name) ? document : window;
      target.dispatchEvent(Object.assign(new Event(name), fields));
    };
  }

  it.each([
    ['online', {}, 1],
    ['visibilitychange', {}, 1],
    ['pageshow', { persisted: true }, 1],
    ['resume', { visibilityState: 'hidden' }, 1],
    ['offline', {}, 0],
    ['visibilitychange', { visibilityState: 'hidden' }, 0],
    ['pageshow', { persisted: false }, 0],
  ])('%s with %o gives %i beat when open, and attempt when waiting', (name, fields, count) => {
    const fire = createPage();
    const { socket, attempts } = scripted({ heartbeat: { message: 'ping' } });
    attempts[0].fire('open');
    fire(name, fields);
    expect([attempts[0].sent.length, socket.status.value]).toEqual([count, 'open']);
    attempts[0].fire('close');
    fire(name, fields);
    fire(name, fields);
    socket.close();
    fire(name, fields);
    expect(attempts).toHaveLength(1 + count);
  });

  it('are not listened to by a socket that has only been made', () => {
    const addEventListener = vi.fn();
    stubGlobal('addEventListener', addEventListener);
    const socket = new EventSocket('/live', { heartbeat: { frame: 'ping' }, route: String });
    socket.topic({ key: 'a', subscribe: throwing('asked') });
    expect([addEventListener.mock.calls, socket.status.value]).toEqual([[], 'idle']);
  });
});

describe('dispose', () => {
  it('takes the socket out of its scope', () => {
    const scope = own(new Scope());
    const socket = scope.add(new EventSocket('/live'));
    socket.close();
    expect(scope.size).toBe(1);
    socket.dispose();
    scope.add(socket);
    expect(scope.size).toBe(0);
  });

  /** An open socket behind `relay`. From then on, the time that it allows a closing connection is virtual. */
  async function behind(relay) {
    const server = await startServer();
    const proxy = await startProxy(server.port, relay);
    let connection;
    function Recorded(...args) {
      return (connection = new WebSocket(...args));
    }
    const { socket } = createSocket(proxy.url, { WebSocket: Recorded });
    socket.open();
    await until(() => expect(socket.status.value).toBe('open'));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    own(() => vi.useRealTimers());
    return { server, socket, closed: once(connection, 'close').then(([code]) => code) };
  }

  it('lets go of a peer that has stopped reading', async () => {
    const { socket, server, closed } = await behind((chunk, link) => link.write(chunk));
    server.peer.pause();
    socket.dispose();
    vi.advanceTimersByTime(3000);
    expect([await closed, vi.getTimerCount()]).toEqual([1006, 0]);
  });

  it('waits for a slow peer to take what was sent', async () => {
    const { socket, server, closed } = await behind(throttle(true, 20_000));
    for (let count = 0; count < 16; count++) socket.send('x'.repeat(1e6));
    socket.dispose();
    server.peer.on('message', () => server.received[0].length === 8 && vi.advanceTimersByTime(3000));
    expect([await closed, server.received[0].length]).toEqual([1000, 16]);
  });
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
