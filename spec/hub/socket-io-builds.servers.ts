import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { common, faults, limits, logins } from './scenarios';
import { socketIoSessions } from './scenarios/socket-io-sessions';
import { startApp } from './support/app';
import { socketIo } from './support/socket-io';

const require = createRequire(import.meta.url);

describe('the oldest client', () => {
  // .ci/hubs installs it.
  const { io } = require(resolve('.cache/hubs/socket-io/node_modules/socket.io-client'));
  const setup = socketIo('oldest', { library: io });

  common(setup);
  for (const scenarios of [logins, limits, faults]) describe(scenarios.name, () => scenarios(setup));

  it('closes with the reason of refusing middleware', async () => {
    const { hub, server, errors, reaches } = await startApp(setup);
    server.io.use((_, next) => next(new Error('Logged out')));
    hub.open();
    await reaches('closed');
    expect(errors).toMatchObject([{ code: 'remote', message: 'Logged out' }, { code: 'gave-up' }]);
  });
});

describe('the minified client', () => {
  // This build is made for browsers, so it takes its transports from the global object.
  vi.stubGlobal('WebSocket', WebSocket);
  vi.stubGlobal('XMLHttpRequest', require('xmlhttprequest-ssl'));
  socketIoSessions(require(resolve('node_modules/socket.io-client/dist/socket.io.min.js')));
});
