import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { nextEvent } from 'belfry';
import { Server as RpcServer } from 'rpc-websockets';
import { filter } from 'rxjs';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { connectGraphql, subscribeTo } from '../../../docs/examples/sockets/graphql';
import { connectRpc } from '../../../docs/examples/sockets/json-rpc';
import { deferred, logOf, own } from '../../support/helpers';
import { IMPLEMENTATIONS, until } from '../server';

// Both from Node's loader: graphql refuses a schema from a second copy of itself.
const require = createRequire(import.meta.url);
const { buildSchema } = require('graphql');
const { useServer } = require('graphql-ws/use/ws');

const urlOf = (server) => `ws://127.0.0.1:${server.address().port}`;

/** Spares the test the recipes' default back-off. */
async function cut(server, socket) {
  const dropped = nextEvent(socket.status.pipe(filter((status) => status === 'reconnecting')));
  server.clients.forEach((peer) => peer.terminate());
  await dropped;
  socket.reconnect();
}

describe.each(IMPLEMENTATIONS)('on $name', ({ WebSocket }) => {
  beforeEach(() => {
    vi.stubGlobal('WebSocket', WebSocket);
    own(() => vi.unstubAllGlobals());
  });

  describe('graphql-ws', () => {
    async function start() {
      const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
      own(() => warn.mockRestore());
      const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
      const live = new Set();
      // Counts to three, and then stays open until it is ended.
      function count() {
        const [ended, numbers] = [deferred(), [1, 2, 3]];
        const iterator = {
          [Symbol.asyncIterator]: () => iterator,
          next: async () => (numbers.length ? { value: { count: numbers.shift() } } : ended.promise),
          async return() {
            live.delete(iterator);
            ended.resolve({ done: true });
            return { done: true };
          },
        };
        live.add(iterator);
        return iterator;
      }
      const schema = buildSchema('type Query { hello: String } type Subscription { count: Int }');
      const roots = { query: { hello: 'world' }, subscription: { count } };
      useServer({ schema, roots, onConnect: ({ connectionParams }) => connectionParams.token === 'valid' }, server);
      await once(server, 'listening');
      own(() => void server.close());
      const socket = own(connectGraphql(urlOf(server), 'valid'));
      return { server, socket, live, errors: logOf(socket.errors) };
    }
    const counts = (...numbers) => numbers.map((count) => ({ data: { count } }));

    it('gives a subscriber that comes right after another left its own results, and leaves none behind', async () => {
      const { server, socket, live, errors } = await start();
      await subscribeTo(socket, '{ hello }').forEach(() => {});
      const topic = subscribeTo(socket, 'subscription { count }');
      topic.subscribe().dispose();
      const log = [];
      const subscription = topic.subscribe((result) => log.push(result));
      await until(() => expect([log, live.size]).toEqual([counts(1, 2, 3), 1]));
      await cut(server, socket);
      await until(() => expect([log, live.size]).toEqual([counts(1, 2, 3, 1, 2, 3), 1]));
      subscription.dispose();
      await until(() => expect([live.size, socket.status.value, errors]).toEqual([0, 'open', []]));
    });

    it('replies to a ping with its payload, once, on every connection', async () => {
      const { server, socket } = await start();
      logOf(subscribeTo(socket, 'subscription { count }'));
      for (const n of [1, 2]) {
        await until(() => expect([socket.status.value, server.clients.size]).toEqual(['open', 1]));
        const [[peer], received] = [server.clients, []];
        peer.on('message', (frame) => received.push(JSON.parse(frame)));
        peer.send(JSON.stringify({ type: 'ping', payload: { n } }));
        peer.send(JSON.stringify({ type: 'ping' }));
        await until(() =>
          expect(received.filter(({ type }) => type === 'pong')).toEqual([
            { type: 'pong', payload: { n } },
            { type: 'pong' },
          ]),
        );
        await cut(server, socket);
      }
    });

    it.each([
      [4400, 'closed', [{ error: { code: 'gave-up' } }]],
      [1011, 'closed', [{ error: { code: 'gave-up' } }]],
      [4403, 'reconnecting', []],
      [1012, 'reconnecting', []],
    ])('after close code %d it is %s, as the official client is', async (code, status, end) => {
      const { server, socket } = await start();
      const log = logOf(subscribeTo(socket, 'subscription { count }'));
      await until(() => expect(log).toHaveLength(3));
      const next = nextEvent(socket.status.pipe(filter((status) => status !== 'open')));
      server.clients.forEach((peer) => peer.close(code));
      expect(await next).toBe(status);
      expect(log.slice(3)).toMatchObject(end);
    });

    it('completes a query, and fails a wrong one', async () => {
      const { socket } = await start();
      const logs = ['{ hello }', '{ wrong }'].map((query) => logOf(subscribeTo(socket, query)));
      await until(() =>
        expect(logs).toMatchObject([
          [{ data: { hello: 'world' } }, 'complete'],
          [{ error: { cause: [{ message: expect.stringContaining('wrong') }] } }],
        ]),
      );
    });
  });

  it('rpc-websockets: calls, and keeps an event for the subscriber who stays, across a cut', async () => {
    const server = new RpcServer({ host: '127.0.0.1', port: 0 });
    server.register('add', ([a, b]) => a + b);
    server.event('tick');
    await once(server.wss, 'listening');
    own(() => void server.close());
    const { socket, call, on } = connectRpc(urlOf(server.wss));
    own(socket);
    const seen = [];
    const [leaving, staying] = ['leaving', 'staying'].map((who) => on('tick').subscribe(([n]) => seen.push(who + n)));
    async function tick(n) {
      expect(await call('add', n, 1)).toBe(n + 1);
      server.emit('tick', n);
      await call('add', 0, 0);
    }

    await tick(1);
    leaving.dispose();
    await tick(2);
    await cut(server.wss, socket);
    await tick(3);
    staying.dispose();
    const messages = logOf(socket.messages);
    await tick(4);
    expect([seen, messages.filter(({ notification }) => notification)]).toEqual([
      ['leaving1', 'staying1', 'staying2', 'staying3'],
      [],
    ]);
    await expect(call('missing')).rejects.toThrow('Method not found');
  });
});

it.each(readdirSync('docs/examples/sockets'))('the manual shows %s as the tests run it', (name) => {
  const pages = ['sockets', 'server-events', 'workers'].map((page) => readFileSync(`docs/guides/${page}.md`, 'utf8'));
  expect(pages.join()).toContain(readFileSync(`docs/examples/sockets/${name}`, 'utf8'));
});
