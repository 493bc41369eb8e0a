import { once } from 'node:events';
import { inspect } from 'node:util';
import { EventSocket, SocketError } from 'belfry/socket';
import { describe, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { deferred, logOf, own, sleep, throwing, thrownBy } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { createSocket, startServer, until } from '../server';

const echo = (message, peer) => peer.send(JSON.stringify(message));
const isOpen = (socket) => until(() => expect(socket.status.value).toBe('open'));
const prices = (name) => ({
  subscribe: `+${name}`,
  unsubscribe: `-${name}`,
  match: (message) => message.name === name,
});

async function connected(options?, onMessage?) {
  const server = await startServer(onMessage);
  const client = createSocket(server.url, options);
  const messages = logOf(client.socket.messages);
  await isOpen(client.socket);
  return { server, messages, ...client };
}

describe('connecting', () => {
  it.each([
    ['open', (socket) => socket.open()],
    ['send', (socket) => socket.send(1)],
    ['request', (socket) => socket.request(1, Boolean).catch(() => {})],
    ['messages', (socket) => socket.messages.subscribe()],
    ['a topic', (socket) => socket.topic(prices('a')).subscribe()],
  ])('waits for %s', async (_, use) => {
    const server = await startServer();
    const { socket, statuses } = createSocket(server.url.replace('ws', 'http'), { protocols: 'v1' });
    socket.topic(prices('unused'));
    expect(statuses).toEqual(['idle']);
    use(socket);
    socket.open();
    await isOpen(socket);
    expect([statuses, server.peers.map((peer) => peer.protocol)]).toEqual([['idle', 'connecting', 'open'], ['v1']]);
  });

  it('reconnects after a clean close by the server, and closes with 1000 itself', async () => {
    const { server, socket, statuses, messages } = await connected();
    await server.stop(1000);
    await server.start();
    await until(() => expect(statuses).toEqual(['idle', 'connecting', 'open', 'reconnecting', 'open']));
    server.send('again');
    await until(() => expect(messages).toEqual(['again']));
    socket.close();
    expect((await once(server.peer, 'close'))[0]).toBe(1000);

    socket.open();
    await isOpen(socket);
    socket.close(4001, 'bye');
    expect((await once(server.peer, 'close')).map(String)).toEqual(['4001', 'bye']);
  });

  it('asks for a fresh URL on each attempt, and stops when retry.when says so', async () => {
    const server = await startServer((_, peer) => peer.close(server.peers.length < 3 ? 4000 : 4401));
    let token = 0;
    const options = {
      handshake: (connection) => connection.request('login', Boolean),
      retry: { when: ({ code }) => code !== 4401 },
    };
    const { socket, codes } = createSocket(async () => `${server.url}/?token=${++token}`, options);
    socket.open();
    await until(() => expect(codes()).toEqual(['handshake', 'handshake', 'handshake', 'gave-up']));
    expect([server.urls, socket.status.value]).toEqual([['/?token=1', '/?token=2', '/?token=3'], 'closed']);
  });

  it('keeps the queue on giving up, and starts afresh on open alone', async () => {
    const server = await startServer();
    await server.stop();
    const { socket, codes } = createSocket(server.url, { retry: { maxAttempts: 1 } });
    socket.send('kept');
    const reply = socket.request('withdrawn', Boolean).catch((error) => error.code);
    await until(() => expect(codes()).toEqual(['connect', 'connect', 'gave-up']));
    await server.start();
    socket.messages.subscribe();
    expect([socket.send('refused'), codes().at(-1), await reply, socket.status.value]).toEqual([
      false,
      'closed',
      'closed',
      'closed',
    ]);
    socket.open();
    await until(() => expect(server.received).toEqual([['kept']]));
  });

  it('reconnects when traffic stops with no close frame', async () => {
    const { server, codes } = await connected({ heartbeat: { message: 'ping', interval: 10, timeout: 200 } }, echo);
    server.peer.pause();
    await until(() => expect(server.peers.length).toBeGreaterThan(1));
    expect(codes()[0]).toBe('heartbeat-timeout');
  });

  it.each(['connecting', 'open', 'reconnecting'])('may be closed by a subscriber that sees %s', async (when) => {
    const server = await startServer((_, peer) => peer.terminate());
    const { socket, statuses } = createSocket(server.url);
    socket.status.subscribe((status) => status === when && socket.close());
    socket.send('cut');
    await until(() => expect(statuses.slice(-2)).toEqual([when, 'closed']));
    await sleep(40);
    expect([statuses.at(-1), server.peers.length]).toEqual(['closed', when === 'connecting' ? 0 : 1]);
  });

  it('cancels an attempt on disposal, returns the queue, and completes its streams', async () => {
    const server = await startServer();
    const { socket, errors, statuses } = createSocket(server.url);
    const logs = [socket.messages, socket.topic(prices('a'))].map(logOf);
    socket.send('unsent');
    expect(socket.dispose()).toEqual(['unsent']);
    socket.open();
    await expect(socket.request(1, Boolean)).rejects.toMatchObject({ code: 'closed' });
    await sleep(30);
    expect([...logs, errors, statuses, server.peers]).toEqual([
      ['complete'],
      ['complete'],
      ['complete'],
      ['idle', 'connecting', 'closed', 'complete'],
      [],
    ]);
  });
});

describe('sending', () => {
  it('puts the handshake first, then topics, then the queue, then what status subscribers say', async () => {
    const server = await startServer(echo);
    const gate = deferred();
    const { socket } = createSocket(server.url, {
      async handshake(connection) {
        await connection.request('login', (reply) => reply === 'login');
        await gate.promise;
        connection.send('logged in');
      },
    });
    socket.status.subscribe((status) => status === 'open' && socket.send('online'));
    socket.send(1);
    socket.topic(prices('a')).subscribe();
    await until(() => expect(server.received).toEqual([['login']]));
    socket.send(2);
    gate.resolve();
    await until(() => expect(server.received).toEqual([['login', 'logged in', '+a', 1, 2, 'online']]));
    server.peer.terminate();
    await until(() => expect(server.received[1]).toEqual(['login', 'logged in', '+a', 'online']));
  });

  it('tells the sender of a full queue, and loses nothing queued', async () => {
    const server = await startServer();
    const { socket, codes } = createSocket(server.url, { queueLimit: 2 });
    expect([[1, 2, 3].map((n) => socket.send(n)), codes()]).toEqual([[true, true, false], ['queue-full']]);
    await expect(socket.request(4, Boolean)).rejects.toMatchObject({ code: 'queue-full' });
    await until(() => expect(server.received).toEqual([[1, 2]]));
  });

  it('matches replies out of order, and takes back a request that ends in the queue', async () => {
    const server = await startServer((n) => n === 2 && [2, 1].forEach((id) => server.send({ id })));
    const { socket } = createSocket(server.url);
    const controller = new AbortController();
    const aborted = socket.request('aborted', Boolean, { signal: controller.signal });
    const replies = [1, 2].map((n) => socket.request(n, ({ id }) => id === n));
    controller.abort('why');
    await expect(aborted).rejects.toBe('why');
    expect([await Promise.all(replies), server.received]).toEqual([[{ id: 1 }, { id: 2 }], [[1, 2]]]);
    await expect(socket.request(3, Boolean, { timeout: 5 })).rejects.toMatchObject({ code: 'request-timeout' });
  });

  it.each(['one stream', 'equal topics'])('keeps a topic for the consumer who stays, of %s', async (kind) => {
    const { server, socket } = await connected();
    const topic = socket.topic(prices('a'));
    const seen = [];
    const [leaving, staying] = [topic, kind === 'one stream' ? topic : socket.topic(prices('a'))].map((source) =>
      source.subscribe((message) => seen.push(message)),
    );
    leaving.dispose();
    server.send({ name: 'b' });
    server.send({ name: 'a' });
    await until(() => expect([seen, server.received]).toEqual([[{ name: 'a' }], [['+a']]]));
    staying.dispose();
    await until(() => expect(server.received).toEqual([['+a', '-a']]));
  });

  it('hands binary frames to the codec as an ArrayBuffer', async () => {
    const codec = { encode: (bytes) => Uint8Array.from(bytes), decode: (frame) => frame };
    const { socket } = await connected({ codec }, (bytes, peer) => peer.send(Buffer.from(bytes)));
    expect(await socket.request([1, 2], Boolean)).toEqual(Uint8Array.of(1, 2).buffer);
  });
});

describe('bad input', () => {
  it('costs one error for each bad frame, and no other message', async () => {
    const { server, messages, errors, codes } = await connected({ maxMessageSize: 10 });
    for (const frame of ['1', 'plain text', '"€€€"', Buffer.alloc(11), Buffer.from('2'), '"12345678"'])
      server.peer.send(frame);
    await until(() => expect(messages).toEqual([1, 2, '12345678']));
    expect([codes(), errors[0] instanceof SocketError, errors[0].cause.name]).toEqual([
      ['decode', 'too-large', 'too-large'],
      true,
      'SyntaxError',
    ]);
  });

  it('survives a throwing match and encode', async () => {
    const { socket, messages, codes } = await connected({}, echo);
    const topic = socket.topic({ subscribe: 'hello', match: (message) => message !== 'hello' || throwing('failed')() });
    const logs = [topic, topic].map(logOf);
    await until(() => expect(codes()).toEqual(['match']));
    socket.topic({ subscribe: 1n, match: () => false }).subscribe();
    expect([socket.send(1n), socket.send(undefined)]).toEqual([false, false]);
    await expect(socket.request('fine', throwing('failed'))).rejects.toMatchObject({ code: 'match', cause: 'failed' });
    expect([codes(), messages, logs]).toEqual([
      ['match', 'encode', 'encode', 'encode'],
      ['hello', 'fine'],
      [['fine'], ['fine']],
    ]);
  });

  it('retries past a throwing URL function, a wrong URL, a throwing handshake and a throwing when', async () => {
    const server = await startServer();
    const url = vi
      .fn(() => server.url)
      .mockImplementationOnce(throwing('no token'))
      .mockResolvedValueOnce('ftp://127.0.0.1');
    const when = vi.fn(() => true).mockImplementationOnce(throwing(null));
    const { socket, codes } = createSocket(url, {
      handshake: vi.fn().mockRejectedValueOnce('denied'),
      retry: { when },
    });
    socket.send('kept');
    await until(() => expect(server.received).toEqual([[], ['kept']]));
    expect(codes()).toEqual(['retry-when', 'url', 'url', 'handshake']);
  });

  it('keeps queries and credentials out of errors', async () => {
    const server = await startServer(null, { verifyClient: () => false });
    const url = `ws://user:secret@127.0.0.1:${server.port}/live?token=secret`;
    class Refusing {
      constructor(address) {
        throw new Error(`The URL '${address}' is insecure`);
      }
    }
    const clients = [
      createSocket(url),
      createSocket(url, { WebSocket: Refusing }),
      createSocket(() => `${url}#secret`),
      createSocket(() => 'secret'),
    ];
    for (const { socket } of clients) socket.open();
    await until(() => expect(clients.every(({ errors }) => errors.length)).toBe(true));
    const errors = [...clients.map(({ errors }) => errors[0]), thrownBy(() => new EventSocket('ws://[?secret'))];
    expect(errors[0].message).toBe(`The connection to ${server.url}/live failed: Unexpected server response: 401`);
    expect(inspect(errors, { depth: 9 })).not.toContain('secret');
  });

  it('reports only the errors that lose data when nobody listens', async () => {
    const server = await startServer((_, peer) => [peer.send('bad'), server.stop(1001)]);
    const socket = own(new EventSocket(server.url, { WebSocket, retry: { minDelay: 20, maxAttempts: 1 } }));
    socket.status.subscribe((status) => status === 'reconnecting' && socket.send('stranded'));
    socket.send(1);
    await until(() => expect(socket.status.value).toBe('closed'));
    expect([(await takeReports()).map(({ code }) => code), socket.close()]).toEqual([
      ['decode', 'gave-up'],
      ['stranded'],
    ]);
  });

  it('says that ws is needed where there is no WebSocket, on first use', () => {
    vi.stubGlobal('WebSocket', undefined);
    own(() => vi.unstubAllGlobals());
    const socket = new EventSocket('/live');
    for (const use of [() => socket.open(), () => socket.send(1), () => socket.messages.subscribe()])
      expect(use).toThrow(/install the 'ws' package/);
    expect([socket.status.value, socket.close()]).toEqual(['idle', []]);
  });

  const url = 'ws://127.0.0.1:1';
  it.each([
    [() => new EventSocket(5), 'url'],
    [() => new EventSocket(''), 'url'],
    [() => new EventSocket('ftp://127.0.0.1'), 'url'],
    [() => new EventSocket(url, { protocols: ['a', 'a'] }), 'options.protocols'],
    [() => new EventSocket(url, { codec: JSON }), 'options.codec'],
    [() => new EventSocket(url, { retry: { minDelay: 9, maxDelay: 1 } }), 'options.retry.maxDelay'],
    [() => new EventSocket(url, { heartbeat: { interval: 1 } }), 'options.heartbeat.message'],
    [() => new EventSocket(url, { queueLimit: -1 }), 'options.queueLimit'],
    [() => new EventSocket(url).close(1001), 'code'],
    [() => new EventSocket(url).close(1000, '€'.repeat(42)), 'reason'],
    [() => new EventSocket(url).request(1), 'match'],
    [() => new EventSocket(url).topic({ subscribe: 1 }), 'options.match'],
  ])('refuses a wrong argument: %s', (call, name) => {
    expect(call).toThrow(`${name} must be`);
  });
});
