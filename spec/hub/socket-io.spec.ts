import { inspect } from 'node:util';
import { fromSocketIo } from 'belfry/hub';
import { interval } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { deferred, logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import { common, retrying } from './scenarios';
import { failureOf, startApp, textsOf, watchHub } from './support/app';
import { until } from './support/processes';
import { socketIo, startSocketIo } from './support/socket-io';

// socket-io.servers.ts runs the shared scenarios with more of the client's options.
const setup = socketIo('WebSockets');
const manual = socketIo('reconnection: false', { reconnection: false });

common(setup);
describe(manual.name, () => retrying(manual));

describe("the client's options", () => {
  it('makes one connection with autoConnect, and misses no event', async () => {
    const { hub, settle, serverHas } = await startApp(setup, { client: { autoConnect: true } });
    const greetings = logOf(hub.event('welcome'));
    await settle();
    await serverHas({ made: 1, open: 1 });
    expect(greetings).toEqual(['hello']);
  });

  it('disconnects a client with autoConnect when a hub that was never used is disposed', async () => {
    const { hub, client } = await startApp(setup, { client: { autoConnect: true } });
    hub.dispose();
    expect(setup.isStopped(client)).toBe(true);
  });

  it('connects a client with autoConnect that has given up before the first use', async () => {
    const { client, network, open } = await startApp(manual, {
      client: { autoConnect: true },
      connectTimeout: Infinity,
    });
    network.goOffline();
    await new Promise((resolve) => client.once('connect_error', resolve));
    network.goOnline();
    await open();
    expect(client.connected).toBe(true);
  });

  it("leaves reconnecting to the client, whatever the hub's delays", async () => {
    const { open, drop, serverHas } = await startApp(setup, { retry: { minDelay: 1e6, maxDelay: 1e6 } });
    await open();
    await drop();
    await serverHas({ made: 2, open: 1 });
  });

  it('goes on once reconnectionAttempts are used up', async () => {
    const { client, open, goOffline, goOnline, serverHas } = await startApp(setup, {
      client: { reconnectionAttempts: 1 },
    });
    let failures = 0;
    client.io.on('reconnect_failed', () => failures++);
    await open();
    await goOffline();
    await until(() => expect(failures).toBeGreaterThan(1));
    await goOnline();
    await serverHas({ made: 2, open: 1 });
  });

  it('sends each call once with retries', async () => {
    const { hub, room, calls } = await startApp(setup, { client: { retries: 3, ackTimeout: 20_000 } });
    const lines = logOf(room('lobby'));
    hub.send('Say', 'lobby', 'one');
    expect(await hub.invoke('Say', 'lobby', 'two')).toBe(2);
    expect(textsOf(lines)).toEqual(['one', 'two']);
    expect(await calls()).toEqual(['Join lobby', 'Say lobby one', 'Say lobby two']);
  });

  it.each([0, 1])('rejects with request-timeout after ackTimeout, with retries: %i', async (retries) => {
    const { hub } = await startApp(setup, { client: { retries, ackTimeout: 20 } });
    expect(await failureOf(hub.invoke('Hold'))).toMatchObject({ code: 'request-timeout' });
  });
});

describe('a server that ends the connection', () => {
  const refuse = (server, shouldRefuse = () => true) =>
    server.io.use((_, next) => next(shouldRefuse() ? new Error('Token expired') : undefined));

  it.each([setup, manual])('closes with the reason of refusing middleware ($name)', async (setup) => {
    const { hub, server, client, errors, reaches } = await startApp(setup, { client: { auth: { token: 'secret' } } });
    let attempts = 0;
    refuse(server, () => ++attempts);
    const failure = failureOf(hub.invoke('Echo', 1));
    await reaches('closed');
    expect(errors.at(-1)).toMatchObject({ code: 'gave-up', message: expect.stringContaining('Token expired') });
    expect([attempts, setup.isStopped(client), (await failure).code]).toEqual([1, true, 'closed']);
    expect(inspect(errors, { depth: 10 })).not.toContain('secret');
  });

  it('closes when middleware refuses a reconnect', async () => {
    const { server, network, open, reaches, errors } = await startApp(setup);
    await open();
    refuse(server);
    network.cut();
    await reaches('closed');
    expect(errors.at(-1).message).toContain('Token expired');
  });

  it('connects with a fresh token if retry.when overrules a refusal', async () => {
    const tokens = ['old', 'new'];
    const { server, open } = await startApp(setup, {
      client: { auth: (callback) => callback({ token: tokens.shift() }) },
      retry: { when: ({ reason }) => reason === 'Token expired' },
    });
    server.io.use(({ handshake }, next) =>
      next(handshake.auth.token === 'old' ? new Error('Token expired') : undefined),
    );
    await open();
    expect(tokens).toEqual([]);
  });

  it.each([setup, manual])('closes after a kick, until open() ($name)', async (setup) => {
    const { server, room, settle, open, reaches, errors, serverHas, statuses } = await startApp(setup);
    logOf(room('lobby'));
    await settle();
    server.kick();
    await reaches('closed');
    expect(errors).toMatchObject([{ code: 'remote', message: 'io server disconnect' }, { code: 'gave-up' }]);
    expect(statuses).toEqual(['idle', 'connecting', 'open', 'closed']);
    await open();
    await serverHas({ made: 2, calls: ['Join lobby', 'Join lobby'] });
  });

  it('reconnects after a kick if retry.when returns true', async () => {
    const { server, open, serverHas } = await startApp(setup, { retry: { when: () => true } });
    await open();
    server.kick();
    await serverHas({ made: 2, open: 1 });
  });

  it.each([setup, manual])('joins again after a graceful restart ($name)', async (setup) => {
    const lines = [];
    const { hub, server, room, reaches } = await startApp(setup, { server: { lines } });
    const lobby = logOf(room('lobby'));
    await hub.invoke('Say', 'lobby', 'one');
    await server.stop();
    await reaches('reconnecting');
    const said = hub.invoke('Say', 'lobby', 'two');
    const restarted = await startSocketIo({ port: server.port, lines });
    await said;
    expect(textsOf(lobby)).toEqual(['one', 'two']);
    expect(restarted.state().calls).toEqual(['Join lobby 1', 'Say lobby two']);
  });

  it.each(['websocket', 'polling'])('resolves a call that is answered just before a kick (%s)', async (transport) => {
    const { hub, server, reaches } = await startApp(setup, { client: { transports: [transport] } });
    server.io.on('connection', (socket) =>
      socket.on('LogOut', (acknowledge) => {
        acknowledge('bye');
        socket.disconnect();
      }),
    );
    expect(await hub.invoke('LogOut')).toBe('bye');
    await reaches('closed');
  });

  it("closes when the app calls the client's own disconnect()", async () => {
    const { client, open, reaches } = await startApp(setup);
    await open();
    client.disconnect();
    await reaches('closed');
    expect(setup.isStopped(client)).toBe(true);
  });
});

describe('state recovery', () => {
  const recovering = socketIo('recovery', {}, { connectionStateRecovery: {} });

  async function startRecovering() {
    const app = await startApp(recovering);
    const lines = logOf(app.room('lobby'));
    await app.hub.invoke('Say', 'lobby', 'one');
    async function goOffline() {
      await app.goOffline();
      await app.serverHas({ open: 0 });
    }
    return { ...app, lines, goOffline };
  }

  it("doesn't join again, and emits the missed messages", async () => {
    const { server, client, lines, goOffline, goOnline, settle, calls } = await startRecovering();
    await goOffline();
    server.publish('lobby', 'two');
    await goOnline();
    await settle();
    expect([client.recovered, textsOf(lines)]).toEqual([true, ['one', 'two']]);
    expect(await calls()).toEqual(['Join lobby', 'Say lobby one']);
  });

  it('joins and leaves the topics that changed while offline', async () => {
    const { client, room, goOffline, goOnline, settle, calls } = await startRecovering();
    const left = room('left').subscribe();
    await settle();
    await goOffline();
    left.dispose();
    logOf(room('added'));
    await goOnline();
    await settle();
    expect([client.recovered, (await calls()).slice(3).sort()]).toEqual([true, ['Join added', 'Leave left']]);
  });

  it('joins again where the join was lost with the connection', async () => {
    const { hub, client, room, goOffline, goOnline } = await startRecovering();
    const lines = logOf(room('kitchen'));
    await goOffline();
    await goOnline();
    await hub.invoke('Say', 'kitchen', 'hello');
    expect([client.recovered, textsOf(lines)]).toEqual([true, ['hello']]);
  });

  it('repeats a join and a leave that were sent into a dead link without an acknowledgement', async () => {
    const { hub, client, network, room, settle, goOffline, goOnline, calls } = await startRecovering();
    const left = room('left', { ack: false }).subscribe();
    await settle();
    network.stall();
    left.dispose();
    const lines = logOf(room('kitchen', { ack: false }));
    await goOffline();
    await goOnline();
    await hub.invoke('Say', 'kitchen', 'hello');
    expect([client.recovered, textsOf(lines)]).toEqual([true, ['hello']]);
    expect((await calls()).slice(3)).toEqual(['Leave left', 'Join kitchen', 'Say kitchen hello']);
  });

  it('joins again when the server has forgotten the session', async () => {
    const { server, client, goOffline, goOnline, settle, calls } = await startRecovering();
    await goOffline();
    server.io.of('/').adapter.sessions.clear();
    await goOnline();
    await settle();
    expect([client.recovered, (await calls()).at(-1)]).toEqual([false, 'Join lobby 1']);
  });

  it('joins again after reconnect(), and recovers no older session', async () => {
    const { hub, client, room, goOffline, goOnline, settle } = await startRecovering();
    await goOffline();
    await goOnline();
    const lines = logOf(room('kitchen'));
    await settle();
    hub.reconnect();
    await hub.invoke('Say', 'kitchen', 'hello');
    expect([client.recovered, textsOf(lines)]).toEqual([false, ['hello']]);
  });

  it('leaves the offset out of payloads', async () => {
    const { hub, server, settle } = await startApp(recovering);
    const [greetings, payloads] = [logOf(hub.event('welcome')), logOf(hub.event('news'))];
    own(hub.handle('question', (...args) => args));
    await settle();
    for (const args of [[], ['a'], ['a', 'b']]) server.emit('news', ...args);
    await settle();
    expect([greetings, payloads]).toEqual([['hello'], [undefined, 'a', ['a', 'b']]]);
    expect(await server.ask('question', 'a')).toEqual({ result: ['a'] });
  });

  it('keeps the last argument of a volatile event, which has no offset', async () => {
    const { hub, server, settle } = await startApp(recovering);
    const payloads = logOf(hub.event('news'));
    await settle();
    for (const payload of [[{ x: 1 }], ['some text'], [1, 'typing']]) {
      await until(() => expect([...server.io.sockets.sockets.values()][0].conn.transport.writable).toBe(true));
      server.io.volatile.emit('news', ...payload);
      await settle();
    }
    expect(payloads).toEqual([{ x: 1 }, 'some text', [1, 'typing']]);
  });
});

describe.each([setup, manual])('namespaces that share a manager ($name)', (setup) => {
  async function startBoth() {
    const main = await startApp(setup);
    const client = main.client.io.socket('/other');
    const other = watchHub(setup, client, main);
    await Promise.all([main.open(), other.open()]);
    return { main, other };
  }

  it('reconnects each of them once', async () => {
    const { main, other } = await startBoth();
    await main.drop();
    await other.settle();
    await main.serverHas({ made: 4, open: 2 });
  });

  it("doesn't disturb one when the other is disposed", async () => {
    const { main, other } = await startBoth();
    other.hub.dispose();
    await main.serverHas({ made: 2, open: 1 });
    await main.settle();
    expect(main.statuses).toEqual(['idle', 'connecting', 'open']);
  });

  it.each([0, 1])('leaves no socket of a hub that is disposed in mid-start, with %i hubs after it', async (later) => {
    const main = await startApp(setup);
    await main.open();
    const client = main.client.io.socket('/other');
    const first = watchHub(setup, client, main);
    first.hub.open();
    first.hub.dispose();
    if (later) await watchHub(setup, client, main).open();
    await main.serverHas({ made: 2, open: 1 + later });
    await main.settle();
    expect(main.statuses).toEqual(['idle', 'connecting', 'open']);
  });

  it("asks again if the server hasn't answered for one of them within connectTimeout", async () => {
    const main = await startApp(setup);
    await main.open();
    let requests = 0;
    main.server.io.of('/other').use((_, next) => requests++ && next());
    const other = watchHub(setup, main.client.io.socket('/other'), main, { connectTimeout: 300 });
    await other.open();
    expect([requests, other.codes()[0]]).toEqual([2, 'connect-timeout']);
  });

  it('ends with both connected after reconnect() of one', async () => {
    const { main, other } = await startBoth();
    other.hub.reconnect();
    await other.settle();
    await main.settle();
    await main.serverHas({ open: 2 });
  });

  it('reconnects one after the other was disposed offline', async () => {
    const { main, other } = await startBoth();
    await main.goOffline();
    other.hub.dispose();
    await main.goOnline();
    await main.serverHas({ made: 3, open: 1 });
  });
});

describe('values', () => {
  it('carries binary values in calls, results and events', async () => {
    const { hub, server } = await startApp(setup);
    const files = logOf(hub.event('file'));
    const file = { name: 'a', bytes: Buffer.from([0, 255]) };
    expect(await hub.invoke('Echo', file)).toEqual(file);
    server.emit('file', file);
    await until(() => expect(files).toEqual([file]));
  });

  it('resolves to an acknowledgement as it is, even one that would refuse a join', async () => {
    const { hub } = await startApp(setup);
    expect(await hub.invoke('Echo', { error: 'No such room' })).toEqual({ error: 'No such room' });
  });

  it("only sends a join without ack: true, so the queue doesn't wait", async () => {
    const { hub, room, calls } = await startApp(setup);
    logOf(room('slow', { ack: undefined }));
    await hub.invoke('Say', 'a', 'one');
    expect(await calls()).toEqual(['Join slow', 'Say a one']);
  });

  it('sends the queue when a join has had no reply for connectTimeout', async () => {
    const { hub, server, room, open, codes } = await startApp(setup, { connectTimeout: 1000 });
    await open();
    const lines = logOf(room('slow'));
    await hub.invoke('Say', 'slow', 'one');
    expect(codes()).toContain('request-timeout');
    server.release();
    await until(() => expect(textsOf(lines)).toEqual(['one']));
  });

  it('sends the queue after an unanswered join, although other joins keep being answered', async () => {
    const { hub, room, open, codes } = await startApp(setup, { connectTimeout: 1000 });
    await open();
    logOf(room('slow'));
    own(interval(200).subscribe((count) => own(room(`room-${count}`).subscribe())));
    expect(await hub.with({ timeout: 10_000 }).invoke('Echo', 1)).toBe(1);
    expect(codes()).toContain('request-timeout');
  });

  it("doesn't wait again for a join that has timed out", async () => {
    const { room, open, settle, codes } = await startApp(setup, { connectTimeout: 1000 });
    await open();
    logOf(room('slow'));
    await settle();
    logOf(room('lobby'));
    await settle();
    expect(codes()).toEqual(['request-timeout']);
  });

  it("keeps a topic whose join outlasts the socket's ackTimeout", async () => {
    const { hub, server, room, codes } = await startApp(setup, { client: { ackTimeout: 1000 } });
    const lines = logOf(room('slow'));
    await until(() => expect(codes()).toEqual(['request-timeout']));
    server.release();
    await hub.invoke('Say', 'slow', 'one');
    expect(textsOf(lines)).toEqual(['one']);
  });

  it("doesn't send a late answer over the next connection", async () => {
    const { hub, server, settle, drop } = await startApp(setup);
    const late = deferred();
    const questions = [];
    own(hub.handle('confirm', (question) => (questions.push(question), question === 'Save?' ? late.promise : 'no')));
    await settle();
    server.ask('confirm', 'Save?').catch(() => {});
    await until(() => expect(questions).toEqual(['Save?']));
    await drop();
    const packets = [];
    for (const { conn } of server.io.of('/').sockets.values()) conn.on('data', (packet) => packets.push(packet));
    late.resolve('yes');
    expect(await server.ask('confirm', 'Delete?')).toEqual({ result: 'no' });
    expect(packets.join()).not.toContain('yes');
  });

  it('calls a handler for an event that expects no acknowledgement', async () => {
    const { hub, server, settle } = await startApp(setup);
    const calls = [];
    own(hub.handle('note', (...args) => calls.push(args)));
    await settle();
    server.emit('note', 1, 2);
    await until(() => expect(calls).toEqual([[1, 2]]));
  });

  it('reports a handler that throws, and sends no acknowledgement', async () => {
    const { hub, server, settle } = await startApp(setup);
    const error = new Error('No idea');
    own(hub.handle('question', throwing(error)));
    await settle();
    const acknowledge = vi.fn();
    server.emit('question', acknowledge);
    await settle();
    await settle();
    expect([await takeReports(), acknowledge.mock.calls]).toEqual([[error], []]);
  });

  it.each(['websocket', 'polling'])('keeps tokens out of errors with %s', async (transport) => {
    const client = { transports: [transport], query: { token: 'secret' }, extraHeaders: { Authorization: 'secret' } };
    const { hub, network, errors } = await startApp(setup, { client });
    network.goOffline();
    hub.open();
    await until(() => expect(errors).not.toEqual([]));
    expect(inspect(errors, { depth: 20 })).not.toContain('secret');
  });

  it('refuses a server socket, a manager and a server', async () => {
    const { server, client, open } = await startApp(setup);
    await open();
    for (const wrong of [...server.io.sockets.sockets.values(), client.io, server.io]) {
      expect(() => fromSocketIo(wrong)).toThrow(TypeError);
    }
  });
});

it('goes on retrying after a subscriber of status has called reconnect()', async () => {
  const { hub, network, open, codes, goOnline } = await startApp(setup);
  await open();
  own(hub.status.subscribe((status) => status === 'reconnecting' && hub.reconnect()));
  network.goOffline();
  await until(() => expect(codes().length).toBeGreaterThan(2));
  await goOnline();
});

it('sends the calls that are made just after a sleep behind the joins of the new connection', async () => {
  const { hub, room, settle, calls } = await startApp(setup);
  logOf(room('lobby'));
  await settle();
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_000);
  const said = hub.invoke('Say', 'lobby', 'awake');
  clock.mockRestore();
  await said;
  expect(await calls()).toEqual(['Join lobby', 'Join lobby', 'Say lobby awake']);
});
