import * as newest from '@microsoft/signalr';
import * as signalR8 from 'signalr-8';
import { describe, expect, it } from 'vitest';
import { deferred, logOf, throwing } from '../support/helpers';
import { faults, limits, logins } from './scenarios';
import { startLoggedIn } from './scenarios/logins';
import { failureOf, startApp, textsOf, watchHub } from './support/app';
import { until } from './support/processes';
import { FOREVER, signalR } from './support/signalr';

const manual = signalR('no automatic reconnect');
const automatic = signalR('automatic reconnect', { automatic: FOREVER });
const older = signalR('automatic reconnect, client 8', { automatic: FOREVER, library: signalR8 });
const polling = signalR('automatic reconnect, long polling', { automatic: FOREVER, transport: 'LongPolling' });
const stateful = signalR('both reconnects', { automatic: FOREVER, stateful: true });

describe.each([manual, older, polling])('$name', logins);
describe.each([manual, older])('$name', limits);
describe.each([manual, older, stateful])('$name', faults);

describe("a callback of the app's that throws", () => {
  it.each([
    [['onclose'], undefined],
    [['onclose'], [0]],
    [['onreconnecting'], FOREVER],
    [['onreconnected'], FOREVER],
    [['onclose', 'onreconnecting', 'onreconnected'], FOREVER],
  ])("doesn't keep the hub from reconnecting: %j, with the delays %j", async (callbacks, delays) => {
    const app = await startApp(manual);
    const client = manual.createClient(app.network.url, { automatic: delays });
    for (const name of callbacks) client[name](throwing(new Error('broken')));
    const { hub, room, serverHas, goOffline, goOnline, codes } = watchHub(manual, client, app);
    const lines = logOf(room('lobby'));
    const held = failureOf(hub.invoke('Hold'));
    await serverHas({ calls: ['Join lobby', 'Hold'] });
    await goOffline();
    await until(() => expect(codes().length).toBeGreaterThan(1));
    await goOnline();
    await hub.invoke('Say', 'lobby', 'one');
    expect([(await held).code, textsOf(lines)]).toEqual(['closed', ['one']]);
  });
});

it("can be closed and opened by the app's own onreconnecting callback", async () => {
  const app = await startApp(manual);
  const client = automatic.createClient(app.network.url);
  client.onreconnecting(() => (hub.close(), hub.open()));
  const { hub, open, serverHas } = watchHub(automatic, client, app);
  await open();
  app.network.cut();
  await serverHas({ made: 2, open: 1 });
});

it("doesn't count the client's own delay towards connectTimeout", async () => {
  const { open, drop, codes } = await startApp(manual, { connectTimeout: 1000, client: { automatic: [1200] } });
  await open();
  await drop();
  expect(codes()).toEqual([]);
});

it.each([newest, signalR8])(
  'retries after a close that allows it, during a long-polling handshake',
  async (library) => {
    const closed = deferred();
    const inner = new library.DefaultHttpClient(library.NullLogger.instance);
    let isFirst = true;
    // The first handshake is answered together with a close, and its own request outlasts the connection.
    class ClosingClient extends library.HttpClient {
      async send(request) {
        const response = await inner.send(request);
        if (!isFirst) return response;
        if (request.method === 'DELETE') setTimeout(() => ((isFirst = false), closed.resolve()), 100);
        if (String(request.content).includes('"protocol"')) await closed.promise;
        if (request.method !== 'GET' || !response.content?.startsWith('{}')) return response;
        const close = JSON.stringify({ type: 7, error: 'Restarting', allowReconnect: true });
        return new library.HttpResponse(200, 'OK', `{}\x1e${close}\x1e`);
      }
    }
    const { open, errors } = await startApp(polling, { client: { library, httpClient: new ClosingClient() } });
    await open();
    expect(errors).toMatchObject([{ code: 'connect', message: expect.stringContaining('Restarting') }]);
  },
);

describe('a stateful reconnect that hangs', () => {
  it('gives way to a new connection if the token never comes', async () => {
    const { network, login, open, serverHas, who } = await startLoggedIn(stateful, { connectTimeout: 1000 });
    await open();
    login.getToken = () => ((login.getToken = () => 'ann'), new Promise(() => {}));
    network.cut();
    await serverHas({ made: 2 });
    await until(async () => expect(await who()).toBe('ann'));
  });

  it('gives way to a new session if it succeeds after reconnect()', async () => {
    const { hub, network, login, open, who } = await startLoggedIn(stateful);
    await open();
    const [asked, token] = [deferred(), deferred()];
    login.getToken = () => (asked.resolve(), token.promise);
    network.cut();
    await asked.promise;
    login.getToken = () => 'bob';
    hub.reconnect();
    token.resolve('ann');
    expect(await who()).toBe('bob');
  });

  it("is reported after the client's serverTimeout and connectTimeout, if the network never answers", async () => {
    const { hub, client, network, open, codes, settle } = await startApp(stateful, { connectTimeout: 1000 });
    await open();
    client.serverTimeoutInMilliseconds = 500;
    await settle();
    client.serverTimeoutInMilliseconds = 30_000;
    network.stall();
    network.cut();
    await until(() => expect(codes()).toContain('connect-timeout'));
    expect(hub.status.value).toBe('reconnecting');
    network.cut();
    network.goOnline();
    await settle();
  });
});

it('stays open while the client refreshes its token by itself', async () => {
  const refreshes = [];
  const inner = new newest.DefaultHttpClient(newest.NullLogger.instance);
  // The test server is ASP.NET Core 10, so this supplies the part of the protocol that came with 11.
  class RefreshingClient extends newest.HttpClient {
    async send(request) {
      const reply = (content) =>
        new newest.HttpResponse(200, 'OK', JSON.stringify({ ...content, tokenLifetimeSeconds: 0.2 }));
      if (!request.url.endsWith('/refresh')) return reply(JSON.parse((await inner.send(request)).content));
      refreshes.push(request.headers.Authorization);
      return reply({});
    }
  }
  const { login, open, settle, statuses, serverHas } = await startLoggedIn(automatic, {
    client: { refresh: true, httpClient: new RefreshingClient() },
  });
  await open();
  login.user = 'renewed';
  await until(() => expect(refreshes).toContain('Bearer renewed'));
  await settle();
  await serverHas({ made: 1, open: 1 });
  expect(statuses).toEqual(['idle', 'connecting', 'open']);
});
