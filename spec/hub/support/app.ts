import { expect } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { startNetwork } from './network';
import { until } from './processes';

/**
 * A server, a network, an official client and a hub over it. `setup` is one of the setups of signalr.ts or
 * socket-io.ts. The other options go to the hub.
 */
export async function startApp(setup, { server: serverOptions, client: clientOptions, relay, ...options } = {}) {
  const server = await setup.startServer(serverOptions);
  const network = server.network ?? (await startNetwork(server.port, relay));
  const client = setup.createClient(network.url, clientOptions);
  return { server, network, client, ...watchHub(setup, client, { server, network }, options) };
}

/** A hub over `client`, with logs of what it reports, and the steps that many tests take. */
export function watchHub(setup, client, { server, network }, options = {}) {
  const hub = own(setup.toHub(client, { ...options, retry: { minDelay: 2, maxDelay: 20, ...options.retry } }));
  const errors = logOf(hub.errors);
  const reaches = (status) => until(() => expect(hub.status.value).toBe(status));
  const app = {
    hub,
    errors,
    statuses: logOf(hub.status),
    codes: () => errors.map(({ code }) => code),
    reaches,
    room: (room, overrides?) =>
      hub.topic('said', {
        key: room,
        subscribe: ({ last }) => ['Join', room, last?.seq ?? null],
        unsubscribe: ['Leave', room],
        match: (line) => line.room === room,
        sequence: (line) => line.seq,
        ...setup.topicOptions,
        ...overrides,
      }),
    /** Resolves once the server has handled everything that the hub has sent. */
    settle: () => hub.invoke('Echo', 0),
    calls: async () => (await server.state()).calls,
    serverHas: (state) => until(async () => expect(await server.state()).toMatchObject(state)),
    async open() {
      hub.open();
      await app.settle();
    },
    async goOffline() {
      network.goOffline();
      await reaches('reconnecting');
    },
    async goOnline() {
      network.goOnline();
      await reaches('open');
    },
    async drop() {
      await app.goOffline();
      await app.goOnline();
    },
  };
  return app;
}

export const textsOf = (lines) => lines.map((line) => line.text ?? line);

export const failureOf = (promise) =>
  promise.then(
    (result) => expect.unreachable(`Resolved to ${result}`),
    (error) => error,
  );
