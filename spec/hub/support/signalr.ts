import * as newest from '@microsoft/signalr';
import { fromSignalR } from 'belfry/hub';
import { afterAll } from 'vitest';
import { own } from '../../support/helpers';
import { startProcess } from './processes';

/** Starts one of the ASP.NET Core projects that .ci/hubs has built. */
export async function startDotnet(project, port = 0) {
  const args = [`.cache/hubs/build/bin/${project}/release/${project}.dll`, '--urls', `http://127.0.0.1:${port}`];
  const { match, stop } = await startProcess('dotnet', args, /Now listening on: .*:(\d+)\n/, {
    'Logging__LogLevel__Microsoft.AspNetCore': 'None',
    // A graceful shutdown would otherwise wait 30 seconds for clients that were cut off.
    DOTNET_SHUTDOWNTIMEOUTSECONDS: 2,
  });
  return { port: Number(match[1]), stop };
}

export async function startSignalR(port?) {
  const server = await startDotnet('TestServer', port);
  async function control(route, ...args) {
    const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(args) };
    const response = await fetch(`http://127.0.0.1:${server.port}/control/${route}`, request);
    if (!response.ok) throw new Error(`${route} failed with status ${response.status}`);
    return JSON.parse((await response.text()) || 'null');
  }
  const routes = ['reset', 'state', 'kick', 'release', 'publish', 'emit', 'ask'];
  return { ...server, ...Object.fromEntries(routes.map((route) => [route, control.bind(null, route)])) };
}

// Starting .NET takes a second, so the tests of a file share one server.
let shared;
afterAll(async () => (await shared)?.stop());

/** One way to configure SignalR, for the scenarios that both servers share. */
export function signalR(name, defaults = {}) {
  return {
    name,
    toHub: fromSignalR,
    library: 'signalr',
    parallel: { path: '/parallel' },
    async startServer() {
      const server = await (shared ??= startSignalR());
      await server.reset();
      return server;
    },
    createClient(url, overrides) {
      const options = { library: newest, path: '/hub', transport: 'WebSockets', ...defaults, ...overrides };
      const { library, path, transport, automatic, stateful, refresh, ...http } = options;
      const builder = new library.HubConnectionBuilder()
        .withUrl(url + path, { transport: library.HttpTransportType[transport], ...http })
        .configureLogging(library.LogLevel.None);
      if (automatic) builder.withAutomaticReconnect(automatic);
      if (stateful) builder.withStatefulReconnect();
      if (refresh) builder.withAuthenticationRefresh();
      const connection = builder.build();
      own(() => void connection.stop());
      return connection;
    },
    // The client asks again for a WebSocket, after it has negotiated.
    tokensPerStart: defaults.transport === 'LongPolling' ? 1 : 2,
    pendingReplies: (connection) => Object.keys(connection._callbacks).length,
    isStateful: defaults.stateful,
    withToken: (getToken) => ({ accessTokenFactory: getToken }),
    startClient: (connection) => connection.start(),
    isStopped: (connection) => connection.state === 'Disconnected',
  };
}

/** A policy for `withAutomaticReconnect` that never gives up. */
export const FOREVER = { nextRetryDelayInMilliseconds: () => 5 };
