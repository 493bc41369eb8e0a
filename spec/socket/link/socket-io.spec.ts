import { once } from 'node:events';
import { createServer } from 'node:http';
import { EventBus } from 'belfry';
import { linkBus } from 'belfry/socket';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { expect, it, vi } from 'vitest';
import { linkClient, linkServer } from '../../../docs/examples/sockets/socket-io';
import { logOf, own } from '../../support/helpers';
import { until } from '../server';

async function start(options?) {
  const http = createServer().listen(0, '127.0.0.1');
  const server = new Server(http, options);
  await once(http, 'listening');
  own(() => void server.close());
  function connect(clientOptions?) {
    const client = io(`http://127.0.0.1:${http.address().port}`, {
      forceNew: true,
      reconnectionDelay: 5,
      ...clientOptions,
    });
    own(() => void client.close());
    return client;
  }
  return { server, connect };
}

function createBus() {
  const bus = own(new EventBus());
  return { bus, log: logOf(bus.event('saved')) };
}

it.each([[{}], [{ connectionStateRecovery: {} }]])(
  'links clients through a Socket.IO server with %j, without echo, and across a reconnection',
  async (options) => {
    const { server, connect } = await start(options);
    const [hub, a, b] = [createBus(), createBus(), createBus()];
    linkServer(hub.bus, server);
    const clients = [a, b].map(({ bus }) => {
      const client = connect();
      linkClient(bus, client);
      return client;
    });
    const logs = [hub, a, b].map(({ log }) => log);
    await until(() => expect(server.sockets.sockets.size).toBe(2));
    a.bus.emit('saved', 'one');
    await until(() => expect(logs).toEqual(Array(3).fill(['one'])));

    // The client disconnects synchronously, unless it is writing or upgrading.
    const disconnected = once(clients[0], 'disconnect');
    clients[0].io.engine.close();
    await disconnected;
    a.bus.emit('saved', 'offline');
    await until(() => expect(logs).toEqual(Array(3).fill(['one', 'offline'])));
    // The test's own subscription, and a link for each client: that of the lost connection has ended.
    await until(() => expect(hub.bus.handlerCount()).toBe(3));
    hub.bus.emit('saved', 'all');
    await until(() => expect(logs).toEqual(Array(3).fill(['one', 'offline', 'all'])));
  },
);

it('acknowledges its own messages alone, so that a client with retries sends each once', async () => {
  const { server, connect } = await start();
  const [hub, client] = [createBus(), createBus()];
  linkServer(hub.bus, server);
  server.on('connection', (peer) => peer.on('message', (text, reply) => text === 'other' && reply('from the app')));
  const socket = connect({ retries: 3, ackTimeout: 3000 });
  linkClient(client.bus, socket);
  client.bus.emit('saved', 'one');
  client.bus.emit('saved', 'two');
  expect(await socket.emitWithAck('message', 'other')).toBe('from the app');
  expect(hub.log).toEqual(['one', 'two']);
});

it("logs what a client gets wrong on a server's link without onError, and goes on", async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  own(() => logged.mockRestore());
  const { server, connect } = await start();
  const { bus, log } = createBus();
  server.on('connection', (peer) => linkBus(bus, peer, { events: ['saved'] }));
  const [client] = [connect(), connect()];
  await until(() => expect(server.sockets.sockets.size).toBe(2));
  client.send({ belfry: 1, type: 'saved', value: 'x' });
  // JSON.parse accepts this value, but it is too deep to be encoded again for the other client.
  const deep = '['.repeat(100_000) + ']'.repeat(100_000);
  await until(() => expect(client.connected).toBe(true));
  client.io.engine.write(`2["message",{"belfry":1,"type":"saved","via":[],"value":${deep}}]`);
  client.send({ belfry: 1, type: 'saved', value: 'good', via: [] });
  await until(() => expect(log[1] === 'good').toBe(true));
  expect(logged.mock.calls).toEqual([
    [expect.stringMatching(/'via' must be/)],
    [expect.stringMatching(/Couldn't send/)],
  ]);
});

it('sends version 1 as a message event, and leaves other messages and the socket alone', async () => {
  const { server, connect } = await start();
  const [client, { bus, log }] = [connect(), createBus()];
  const link = linkBus(bus, client, { events: ['saved'] });
  bus.emit('saved', 'out');
  const [peer] = await once(server, 'connection');
  expect(await once(peer, 'message')).toEqual([{ belfry: 1, type: 'saved', value: 'out', via: [expect.any(String)] }]);
  peer.send('other');
  peer.send({ belfry: 1, type: 'saved', value: 'in', via: [] });
  await until(() => expect(log).toEqual(['out', 'in']));
  link.dispose();
  expect([client.listeners('message'), client.connected]).toEqual([[], true]);
  peer.disconnect();
  expect(linkBus(bus, peer, { events: [] }).closed).toBe(true);
});
