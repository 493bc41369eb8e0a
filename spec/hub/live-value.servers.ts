import { HubConnectionBuilder, LogLevel } from '@microsoft/signalr';
import { fromSignalR } from 'belfry/hub';
import { it } from 'vitest';
import { RETRY, surviveCuts } from '../live/cuts';
import { own } from '../support/helpers';
import { startDotnet } from './support/signalr';

it('keeps live values equal to an ASP.NET Core server through cuts and restarts', { timeout: 300_000 }, () =>
  surviveCuts({
    startServer: (port) => startDotnet('TestServer', port),
    // Starting .NET takes a second.
    restartWeight: 1,
    connect(url, joinDelay) {
      const connection = new HubConnectionBuilder().withUrl(`${url}/items`).configureLogging(LogLevel.None).build();
      const hub = own(fromSignalR(connection, { retry: RETRY }));
      hub.errors.subscribe(() => {});
      return hub.topic('changed', { key: 'items', subscribe: () => ['Join', joinDelay()] });
    },
  }),
);
