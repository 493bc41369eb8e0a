import { inspect } from 'node:util';
import { retry, take } from 'rxjs';
import * as signalR8 from 'signalr-8';
import { describe, expect, it, onTestFinished } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { failureOf, startApp, textsOf, watchHub } from './support/app';
import { until } from './support/processes';
import { FOREVER, signalR, startSignalR } from './support/signalr';

const manual = signalR('no automatic reconnect');
const automatic = signalR('automatic reconnect', { automatic: FOREVER });
const polling = signalR('automatic reconnect, long polling', { automatic: FOREVER, transport: 'LongPolling' });
const older = signalR('automatic reconnect, client 8', { automatic: FOREVER, library: signalR8 });
const ALL = [manual, automatic, polling, older];

describe('reconnecting', () => {
  it("leaves reconnecting to the client, whatever the hub's delays", async () => {
    const { open, drop, serverHas } = await startApp(automatic, { retry: { minDelay: 1e6, maxDelay: 1e6 } });
    await open();
    await drop();
    await serverHas({ made: 2, open: 1 });
  });

  it.each([[[]], [[0, 0]]])('goes on once the delays %j of the client are used up', async (delays) => {
    const { client, open, goOffline, goOnline, statuses } = await startApp(manual, { client: { automatic: delays } });
    await open();
    await Promise.all([new Promise((resolve) => client.onclose(resolve)), goOffline()]);
    await goOnline();
    expect(statuses).toEqual(['idle', 'connecting', 'open', 'reconnecting', 'open']);
  });

  it("cuts the client's own wait short on reconnect()", async () => {
    const { hub, network, open, goOffline, reaches } = await startApp(manual, { client: { automatic: [1e6] } });
    await open();
    await goOffline();
    network.goOnline();
    hub.reconnect();
    await reaches('open');
  });

  it.each([
    ['alone', {}],
    ['with automatic reconnect', { automatic: FOREVER }],
    ['client 8', { library: signalR8 }],
  ])('notices nothing of a stateful reconnect (%s)', async (_, client) => {
    const app = await startApp(manual, { client: { ...client, stateful: true } });
    // The server sometimes repeats a message as it resumes, and `sequence` drops that.
    const lines = logOf(app.room('lobby'));
    await app.settle();
    const held = app.hub.invoke('Hold');
    const texts = Array.from({ length: 100 }, (_, index) => `${index}`);
    for (const text of texts) {
      await app.server.publish('lobby', text);
      if (text === '70') app.network.cut();
    }
    await app.server.release();
    expect([await held, textsOf(lines), app.statuses]).toEqual(['released', texts, ['idle', 'connecting', 'open']]);
    expect(await app.calls()).toEqual(['Join lobby', 'Hold']);
  });

  it('lets the next hub take over a start that a disposed hub began', async () => {
    const first = await startApp(manual);
    first.hub.open();
    first.hub.dispose();
    const second = watchHub(manual, first.client, first);
    await second.open();
    await second.serverHas({ made: 1, open: 1 });
  });

  it('aborts a start whose handshake is never answered', async () => {
    let upgrades = 0;
    function relay(chunk, link) {
      if (link.up && String(chunk).startsWith('GET')) link.state.isFirst = ++upgrades === 1;
      else if (link.up && link.state.isFirst && !link.state.hasDropped) return void (link.state.hasDropped = true);
      link.write(chunk);
    }
    const { open, codes } = await startApp(manual, { relay, client: { skipNegotiation: true }, connectTimeout: 500 });
    const opened = open();
    await until(() => expect(upgrades).toBeGreaterThan(1));
    await opened;
    expect(codes()[0]).toBe('connect-timeout');
  });

  it('connects without negotiation', async () => {
    const { hub, room, drop } = await startApp(automatic, { client: { skipNegotiation: true } });
    const lines = logOf(room('lobby'));
    await hub.invoke('Say', 'lobby', 'one');
    await drop();
    await hub.invoke('Say', 'lobby', 'two');
    expect(textsOf(lines)).toEqual(['one', 'two']);
  });
});

describe('a server that ends the connection', () => {
  it.each([automatic, polling, older])('closes after a kick, until open() ($name)', async (setup) => {
    const { server, room, settle, open, reaches, codes, serverHas, statuses } = await startApp(setup);
    logOf(room('lobby'));
    await settle();
    await server.kick();
    await reaches('closed');
    expect([codes(), statuses]).toEqual([
      ['remote', 'gave-up'],
      ['idle', 'connecting', 'open', 'closed'],
    ]);
    await open();
    await serverHas({ made: 2, calls: ['Join lobby', 'Join lobby'] });
  });

  describe.each([automatic, polling, older])('in OnConnectedAsync ($name)', (setup) => {
    it.each(['abort', 'throw'])('is not retried after it has refused the client by %s', async (way) => {
      const { hub, reaches, codes } = await startApp(setup, { client: { path: `/hub?refuse=${way}` } });
      hub.open();
      await reaches('closed');
      expect(codes().slice(-2)).toEqual(['remote', 'gave-up']);
    });
  });

  it('closes after a kick that follows an automatic reconnect', async () => {
    const { server, open, drop, settle, reaches } = await startApp(automatic);
    await open();
    await drop();
    await settle();
    await server.kick();
    await reaches('closed');
  });

  it.each([
    ['retry.when returns true', automatic, { retry: { when: () => true } }],
    ["the client can't tell it from a restart", manual, {}],
  ])('reconnects after a kick if %s', async (_, setup, options) => {
    const { server, open, serverHas } = await startApp(setup, options);
    await open();
    await server.kick();
    await serverHas({ made: 2, open: 1 });
  });

  it.each([manual, automatic, polling])('joins again after a graceful restart ($name)', async (setup) => {
    const { hub, server, room, settle, reaches } = await startApp({ ...setup, startServer: () => startSignalR() });
    onTestFinished(server.stop);
    const lines = logOf(room('lobby'));
    await settle();
    await server.stop();
    await reaches('reconnecting');
    const said = hub.invoke('Say', 'lobby', 'queued');
    const restarted = await startSignalR(server.port);
    onTestFinished(restarted.stop);
    await said;
    expect([textsOf(lines), (await restarted.state()).calls]).toEqual([['queued'], ['Join lobby', 'Say lobby queued']]);
  });

  it.each(ALL)('reconnects with a fresh token when the old one expires ($name)', async (setup) => {
    let lifetime = 1500;
    function accessTokenFactory() {
      return `secret-${Date.now() + lifetime}`;
    }
    const { hub, room, calls } = await startApp(setup, { client: { path: '/secure', accessTokenFactory } });
    const lines = logOf(room('lobby'));
    await until(async () => expect(await calls()).toEqual(['Join lobby']));
    lifetime = 1e6;
    await until(async () => expect(await calls()).toEqual(['Join lobby', 'Join lobby']));
    await hub.invoke('Say', 'lobby', 'one');
    expect(textsOf(lines)).toEqual(['one']);
  });

  it.each([
    ['negotiation', { path: '/secure?access_token=secret-1' }],
    ['a WebSocket', { path: '/secure?key=secret-1', skipNegotiation: true }],
    ['a wrong path', { path: '/missing?access_token=secret-1' }],
  ])('keeps tokens out of the errors of %s', async (_, client) => {
    const { hub, network, errors } = await startApp(manual, {
      client: { ...client, accessTokenFactory: () => 'secret-2' },
    });
    hub.open();
    await until(() => expect(errors).not.toEqual([]));
    network.goOffline();
    const count = errors.length;
    await until(() => expect(errors.length).toBeGreaterThan(count + 1));
    expect(inspect(errors, { depth: 20 })).not.toContain('secret');
  });

  it.each([{}, { library: signalR8 }])('passes the HTTP status of a refused start to retry.when', async (client) => {
    const options = { client: { path: '/secure', ...client }, retry: { when: ({ status }) => status !== 401 } };
    const { hub, reaches, codes } = await startApp(manual, options);
    hub.open();
    await reaches('closed');
    expect(codes()).toEqual(['connect', 'gave-up']);
  });

  it('retries when accessTokenFactory throws', async () => {
    let calls = 0;
    const accessTokenFactory = () => (calls++ ? 'token' : throwing(new Error('Logged out'))());
    const { open, errors } = await startApp(manual, { client: { accessTokenFactory } });
    await open();
    expect(errors).toMatchObject([{ code: 'connect', message: expect.stringContaining('Logged out') }]);
  });
});

describe.each(ALL)('calls ($name)', (setup) => {
  it("rejects with remote and the server's message, and stays open", async () => {
    const { hub, settle, errors } = await startApp(setup);
    const error = await failureOf(hub.invoke('Fail', 'No such room'));
    expect(error).toMatchObject({
      name: 'SocketError',
      code: 'remote',
      message: expect.stringMatching(/No such room$/),
    });
    await settle();
    expect(errors).toEqual([]);
  });

  // With long polling, the server may see the end of the connection before it has read the call.
  it.skipIf(setup === polling)('delivers what was sent just before close()', async () => {
    const { hub, open, serverHas } = await startApp(setup);
    await open();
    hub.send('Say', 'a', 'goodbye');
    hub.close();
    await serverHas({ calls: ['Say a goodbye'], open: 0 });
  });
});

describe.each(ALL)('streams ($name)', (setup) => {
  it('connects, and gives each subscriber a stream of its own', async () => {
    const { hub, calls } = await startApp(setup);
    const numbers = hub.stream('Count', 2, 'complete');
    const logs = [logOf(numbers), logOf(numbers)];
    await until(() => expect(logs).toEqual(Array(2).fill([1, 2, 'complete'])));
    expect(await calls()).toEqual(['Count 2', 'Count 2']);
  });

  it('waits for the connection although the queue is full', async () => {
    const { hub } = await startApp(setup, { queueLimit: 0 });
    const log = logOf(hub.stream('Count', 2, 'complete').pipe(retry()));
    await until(() => expect(log).toEqual([1, 2, 'complete']));
  });

  it("fails with remote and the server's message", async () => {
    const { hub } = await startApp(setup);
    const log = logOf(hub.stream('Count', 1, 'fail'));
    const error = { code: 'remote', message: expect.stringMatching(/Out of numbers$/) };
    await until(() => expect(log).toMatchObject([1, { error }]));
  });

  it('is cancelled on the server by disposal', async () => {
    const { hub, serverHas } = await startApp(setup);
    const log = logOf(hub.stream('Count', 3, 'wait').pipe(take(3)));
    await serverHas({ calls: ['Count 3', 'Cancelled 3'] });
    expect(log).toEqual([1, 2, 3, 'complete']);
  });

  it('is cancelled with its hub, when another hub keeps the client', async () => {
    const first = await startApp(setup);
    await watchHub(setup, first.client, first).open();
    const log = logOf(first.hub.stream('Count', 3, 'wait'));
    await until(() => expect(log).toEqual([1, 2, 3]));
    first.hub.dispose();
    await first.serverHas({ calls: ['Count 3', 'Cancelled 3'], open: 1 });
  });

  it('never starts if it is disposed while offline', async () => {
    const { hub, settle, calls } = await startApp(setup);
    hub.stream('Count', 1, 'wait').subscribe().dispose();
    await settle();
    expect(await calls()).toEqual([]);
  });

  it('fails with closed at a cut, and starts over only with retry', async () => {
    const { hub, drop } = await startApp(setup);
    const numbers = hub.stream('Count', 4, 'wait');
    const [plain, retried] = [logOf(numbers), logOf(numbers.pipe(retry()))];
    await until(() => expect([plain.length, retried.length]).toEqual([4, 4]));
    await drop();
    await until(() => expect(retried).toEqual([1, 2, 3, 4, 1, 2, 3, 4]));
    expect(plain).toMatchObject([1, 2, 3, 4, { error: { code: 'closed' } }]);
  });

  it('leaves no error when it is disposed together with the hub', async () => {
    const { hub, client, errors } = await startApp(setup);
    const subscription = hub.stream('Count', 1, 'wait').subscribe(() => {
      subscription.dispose();
      hub.dispose();
    });
    await until(() => expect([errors, client.state]).toEqual([['complete'], 'Disconnected']));
  });

  it('completes when the hub is disposed, so that retry ends too', async () => {
    const { hub } = await startApp(setup);
    const log = logOf(hub.stream('Count', 1, 'wait').pipe(retry()));
    await until(() => expect(log).toEqual([1]));
    hub.dispose();
    expect(log).toEqual([1, 'complete']);
  });

  it('keeps the connection from closing as idle', async () => {
    const { hub, reaches, statuses } = await startApp(setup, { closeWhenIdle: 0 });
    const log = logOf(hub.stream('Count', 2, 'complete'));
    await until(() => expect(log).toEqual([1, 2, 'complete']));
    await reaches('idle');
    expect(statuses).toEqual(['idle', 'connecting', 'open', 'idle']);
  });
});

describe('calls from the server', () => {
  it('matches names whatever their case, as the client does', async () => {
    const { hub } = await startApp(manual);
    const ticks = logOf(hub.event('TICK'));
    await hub.invoke('Burst', 2);
    expect(ticks).toEqual([1, 2]);
  });

  it("replies although a subscriber spells the handler's name in another case", async () => {
    const { hub, server, settle } = await startApp(manual);
    own(hub.handle('double', (number) => number * 2));
    const asked = logOf(hub.event('Double'));
    await settle();
    expect([await server.ask('double', 4), asked]).toEqual([{ result: 8 }, [4]]);
  });

  it('fails the call on the server if the handler throws', async () => {
    const { hub, server, settle } = await startApp(manual);
    const error = new Error('No idea');
    own(hub.handle('question', throwing(error)));
    await settle();
    expect(await server.ask('question')).toEqual({ error: expect.stringContaining('No idea') });
  });

  it('fails the call on the server once the handler is disposed', async () => {
    const { hub, server, open } = await startApp(manual);
    await open();
    hub.handle('question', () => 1).dispose();
    expect(await server.ask('question')).toEqual({ error: expect.stringContaining("didn't provide a result") });
  });
});
