import { describe, expect, it, vi } from 'vitest';
import { deferred, logOf, own } from '../../support/helpers';
import { startApp, textsOf, watchHub } from '../support/app';
import { until } from '../support/processes';
import { socketIo } from '../support/socket-io';
import { limits } from './limits';
import { logins, startLoggedIn } from './logins';

/** How sessions begin and end on Socket.IO. `library` is the `io` function of one build of the client. */
export function socketIoSessions(library?) {
  const plain = socketIo('plain', { library });
  const manual = socketIo('reconnection: false', { library, reconnection: false });
  const recovering = socketIo('state recovery', { library }, { connectionStateRecovery: {} });

  describe('logins', () => logins(recovering));

  describe.each([plain, manual, socketIo('long polling', { library, transports: ['polling'] })])('$name', limits);

  it('sends a call that is made just after a sleep once, and in its room', async () => {
    const { hub, room, who, calls } = await startLoggedIn(plain);
    logOf(room('lobby'));
    await who();
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_000);
    hub.send('Act', 'awake', 'lobby');
    clock.mockRestore();
    await who();
    expect(await calls()).toEqual(['Join lobby', 'Join lobby', 'Act awake ann lobby']);
  });

  describe('state recovery', () => {
    async function startRecovering(options?) {
      const app = await startLoggedIn(recovering, options);
      const [lines, news] = [logOf(app.room('lobby')), logOf(app.hub.event('news'))];
      await app.hub.invoke('Say', 'lobby', 'one');
      async function cut(meanwhile = () => {}) {
        await app.goOffline();
        await app.serverHas({ open: 0 });
        meanwhile();
        await app.goOnline();
        await app.settle();
      }
      return { ...app, lines, news, cut };
    }

    it.each([true, false])('delivers what each of several cuts missed, with reconnection: %s', async (reconnection) => {
      const { server, news, cut } = await startRecovering({ client: { reconnection } });
      for (const id of [1, 2, 3, 4]) await cut(() => server.io.emit('news', id));
      expect(news).toEqual([1, 2, 3, 4]);
    });

    it('hears its rooms after the server has timed out a socket whose cut only the client noticed', async () => {
      const { hub, server, network, lines, cut, reaches, settle, serverHas } = await startRecovering();
      await cut();
      const [old] = server.io.sockets.sockets.values();
      network.cutOnly('client');
      await reaches('reconnecting');
      await settle();
      old.conn.close(true);
      await serverHas({ open: 1 });
      await hub.invoke('Say', 'lobby', 'two');
      expect(textsOf(lines)).toEqual(['one', 'two']);
    });

    it.each([
      ['replaced', (client) => (client.auth = { token: 'bob' })],
      ['changed', (client) => (client.auth.token = 'bob')],
    ])('uses an auth object that the app has %s, even after open()', async (_, logIn) => {
      const { hub, client, cut, who } = await startRecovering({ client: { auth: { token: 'ann' } } });
      await cut();
      hub.close();
      hub.open();
      logIn(client);
      expect([await who(), client.auth]).toEqual(['bob', { token: 'bob' }]);
    });

    it('begins a new session after a client with autoConnect was closed', async () => {
      const { hub, login, cut, who } = await startRecovering({ client: { autoConnect: true } });
      await cut();
      login.user = 'bob';
      hub.reconnect();
      expect(await who()).toBe('bob');
    });

    it('shows a new token to the middleware after the server has ended a recovered session', async () => {
      const { server, login, cut, who, reaches } = await startRecovering({ retry: { when: () => true } });
      await cut();
      const tokens = [];
      server.io.use(({ handshake }, next) => (tokens.push(handshake.auth.token), next()));
      login.user = 'ann, renewed';
      server.kick();
      await reaches('reconnecting');
      expect([await who(), tokens]).toEqual(['ann, renewed', ['ann, renewed']]);
    });
  });

  it.each(['close', 'reconnect'])("drops the calls in the queue of the client's retries on %s()", async (method) => {
    const { hub, login, open, who, calls, serverHas } = await startLoggedIn(plain, {
      client: { retries: 3, ackTimeout: 20_000 },
    });
    await open();
    hub.send('Hold');
    for (const label of ['a', 'b']) hub.send('Act', label, 'lobby');
    await serverHas({ calls: ['Hold'] });
    login.user = 'bob';
    hub[method]();
    hub.open();
    expect([await who(), await calls()]).toEqual(['bob', ['Hold']]);
  });

  it('asks the server once after reconnect() during an async auth', async () => {
    const { hub, login, settle, serverHas, statuses } = await startLoggedIn(plain);
    const tokens = [];
    login.getToken = () => (tokens.push(deferred()), tokens.at(-1).promise);
    hub.open();
    await until(() => expect(tokens).toHaveLength(1));
    hub.reconnect();
    await until(() => expect(tokens).toHaveLength(2));
    for (const token of tokens) token.resolve('ann');
    await settle();
    await serverHas({ made: 1, open: 1 });
    expect(statuses).toEqual(['idle', 'connecting', 'open']);
  });

  it('reconnects for a subscriber of an event that comes together with a kick', async () => {
    const { hub, server, open, serverHas, settle, errors } = await startApp(plain, {
      client: { transports: ['polling'] },
    });
    own(hub.event('expired').subscribe(() => hub.reconnect()));
    await open();
    // The first event takes the waiting poll, so that the next two packets share a response.
    for (const name of ['first', 'expired']) server.emit(name);
    server.kick();
    await serverHas({ made: 2, open: 1 });
    await settle();
    expect(errors).toEqual([]);
  });

  it('reports middleware that never answers a reconnection, and retries', async () => {
    const { server, network, open, codes, settle } = await startApp(plain, { connectTimeout: 1000 });
    await open();
    let requests = 0;
    server.io.use((_, next) => requests++ && next());
    network.cut();
    await until(() => expect(codes()).toContain('connect-timeout'));
    await settle();
  });

  it("doesn't count the client's own delay towards connectTimeout", async () => {
    const { open, drop, codes } = await startApp(plain, {
      connectTimeout: 1000,
      client: { reconnectionDelay: 1200, reconnectionDelayMax: 1200, randomizationFactor: 0 },
    });
    await open();
    await drop();
    expect(codes()).toEqual([]);
  });

  it('notices at once that the probe was cut in mid-upgrade', async () => {
    const failed = deferred();
    let probes = 0;
    // The upgrade can't finish while the answer to a poll is held back.
    async function relay(chunk, link) {
      if (chunk.includes('3probe') && !probes++) app.client.io.engine.once('upgrading', link.cut);
      else if (!link.up && !/"upgrades"|101 Switching/.test(chunk)) await failed.promise;
      link.write(chunk);
    }
    const app = await startApp(plain, {
      relay,
      client: { transports: ['polling', 'websocket'] },
      connectTimeout: Infinity,
    });
    app.client.io.once('open', () => app.client.io.engine.once('upgradeError', failed.resolve));
    app.hub.open();
    await until(() => expect(app.statuses).toContain('reconnecting'));
    await app.settle();
  });

  it('passes the HTTP status of a refused handshake to retry.when', async () => {
    const { hub, reaches, codes } = await startApp(manual, {
      server: { allowRequest: (_, answer) => answer('Forbidden', false) },
      client: { transports: ['polling'] },
      retry: { when: ({ status }) => status !== 403 },
    });
    hub.open();
    await reaches('closed');
    expect(codes()).toEqual(['connect', 'gave-up']);
  });

  describe.each(['websocket', 'polling'])('namespaces that share a connection (%s)', (transport) => {
    async function startBoth() {
      const main = await startApp(plain, { client: { transports: [transport] } });
      await main.open();
      const client = main.client.io.socket('/other', { auth: { token: 'ann' } });
      return { main, client, other: watchHub(plain, client, main) };
    }

    it('keeps one open through reconnect() of the other', async () => {
      const { main, other } = await startBoth();
      await other.open();
      other.hub.reconnect();
      await other.settle();
      await main.serverHas({ made: 3, open: 2 });
      expect(main.statuses).toEqual(['idle', 'connecting', 'open']);
    });

    it("doesn't give the next user a start that the server has yet to answer", async () => {
      const { main, client, other } = await startBoth();
      const secrets = logOf(other.hub.event('secret'));
      other.hub.close();
      client.auth.token = 'bob';
      other.hub.open();
      expect([await other.hub.invoke('Who'), secrets]).toEqual(['bob', [{ owner: 'bob' }]]);
      await main.serverHas({ made: 3, open: 2 });
    });
  });
}
