import { fromSocketIo } from 'belfry/hub';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import { failureOf, startApp } from './support/app';
import { until } from './support/processes';
import { socketIo } from './support/socket-io';

describe.each([
  socketIo('no other option'),
  socketIo('ackTimeout', { ackTimeout: 20_000 }),
  socketIo('retries', { ackTimeout: 20_000, retries: 2 }),
])('errorFirst, with $name', (setup) => {
  /** The server's `Reply` acknowledges with the arguments that it is given. */
  async function startReplying() {
    const app = await startApp(setup, { errorFirst: true });
    app.server.io.on('connection', (socket) => socket.on('Reply', (args, acknowledge) => acknowledge(...args)));
    return app;
  }

  it('resolves to the second argument', async () => {
    const { hub } = await startReplying();
    const replies = [[null, ['row']], [null, false], [null], []];
    const results = await Promise.all(replies.map((reply) => hub.invoke('Reply', reply)));
    expect(results).toEqual([['row'], false, undefined, undefined]);
  });

  it.each([
    [{ code: 403, message: 'Staff only' }, 'Staff only'],
    ['Staff only', 'Staff only'],
    [{ code: 403 }, 'The server replied with an error'],
  ])('rejects a call and refuses a join for the error %j', async (cause, message) => {
    const { hub, statuses } = await startReplying();
    const error = { code: 'remote', message, cause };
    const refused = logOf(hub.topic('said', { subscribe: ['Reply', [cause]], ack: true }));
    const accepted = logOf(hub.topic('said', { subscribe: ['Reply', [null, false]], ack: true }));
    expect(await failureOf(hub.invoke('Reply', [cause]))).toMatchObject(error);
    expect([refused, accepted, statuses.at(-1)]).toMatchObject([[{ error }], [], 'open']);
  });

  it("answers the server's calls in the same form", async () => {
    const { hub, server } = await startReplying();
    const error = new Error('No idea');
    own(hub.handle('double', (number) => number * 2));
    own(hub.handle('fail', throwing(error)));
    await hub.invoke('Reply', []);
    const ask = (...call) => new Promise((resolve) => server.emit(...call, (...args) => resolve(args)));
    expect([await ask('double', 2), await ask('fail')]).toEqual([[null, 4], [{ message: 'No idea' }]]);
    expect(await takeReports()).toEqual([error]);
  });
});

it('keeps a last argument that looks like an offset, with stripOffset: false', async () => {
  const setup = socketIo('recovery', {}, { connectionStateRecovery: {} });
  const { hub, server, settle } = await startApp(setup, { stripOffset: false });
  // This is what an adapter does that can't recover.
  const { adapter } = server.io.of('/');
  adapter.broadcast = Object.getPrototypeOf(Object.getPrototypeOf(adapter)).broadcast;
  const payloads = logOf(hub.event('named'));
  await settle();
  for (const args of [['Michael'], [1, '']]) server.emit('named', ...args);
  await until(() => expect(payloads).toEqual(['Michael', [1, '']]));
});

it.each(['errorFirst', 'stripOffset'])('names a %s that is no boolean', (name) => {
  const socket = io('http://127.0.0.1', { autoConnect: false, forceNew: true });
  expect(() => fromSocketIo(socket, { [name]: 'yes' })).toThrow(`options.${name}`);
});
