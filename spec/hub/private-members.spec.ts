// A hub relies on these private parts of the official clients. If a test here fails after an upgrade, the file that it
// names has to follow. No client is started.
import { createRequire } from 'node:module';
import * as newest from '@microsoft/signalr';
import * as signalR8 from 'signalr-8';
import { io } from 'socket.io-client';
import { describe, expect, it, vi } from 'vitest';

describe.each([newest, signalR8])('signalr-connection.ts, on SignalR $VERSION', ({ HubConnectionBuilder }) => {
  const builder = (options = {}) =>
    new HubConnectionBuilder().withUrl('http://127.0.0.1/hub', options).configureLogging('none');

  it('finds the connection underneath, with its features, start, stop and onclose', () => {
    const { start, stop, onclose, features } = builder().build().connection;
    expect(features).toEqual({});
    expect([start, stop, onclose].map((member) => typeof member)).toEqual(Array(3).fill('function'));
  });

  it("finds accessTokenFactory among that connection's fields", () => {
    const accessTokenFactory = () => 'token';
    const fields = Object.values(builder({ accessTokenFactory }).build().connection);
    expect(fields).toContainEqual(expect.objectContaining({ accessTokenFactory }));
  });

  it('finds a retry policy among the fields only after withAutomaticReconnect', () => {
    const hasPolicy = (connection) => Object.values(connection).some((field) => field?.nextRetryDelayInMilliseconds);
    expect([builder().build(), builder().withAutomaticReconnect().build()].map(hasPolicy)).toEqual([false, true]);
  });

  it('finds the callback of the latest call in _callbacks, just below _invocationId', async () => {
    const connection = builder().build();
    const result = connection.invoke('Echo');
    expect(Object.keys(connection._callbacks)).toEqual([`${connection._invocationId - 1}`]);
    await expect(result).rejects.toThrow(/^Cannot send/);
  });
});

const require = createRequire(import.meta.url);
const minified = require(
  require.resolve('socket.io-client/package.json').replace('package.json', 'dist/socket.io.min.js'),
);

describe.each([
  ['the package', io],
  ['the minified build', minified],
])("socket-io-client.ts, on Socket.IO's client from %s", (_, io) => {
  const create = (options) => io('http://127.0.0.1', { autoConnect: false, forceNew: true, ...options });

  it('finds a callback in acks, under the number that ids had', () => {
    const [socket, callback] = [create(), () => {}];
    const id = socket.ids;
    socket.emit('Echo', callback);
    expect(socket.acks).toEqual({ [id]: callback });
  });

  it('finds the queue of retries by the tryCount of its items', () => {
    const socket = create({ retries: 1 });
    socket.emit('Echo');
    expect(Object.values(socket)).toContainEqual([expect.objectContaining({ tryCount: 0 })]);
  });

  it("gets the manager's own list of listeners, in which an active socket has one for open and one for packet", () => {
    const socket = create();
    vi.spyOn(socket.io, 'open').mockReturnValue(socket.io);
    socket.connect();
    expect(['open', 'packet'].map((name) => socket.io.listeners(name).length)).toEqual([1, 1]);
    expect(socket.io.listeners('open')).toBe(socket.io.listeners('open'));
  });
});
