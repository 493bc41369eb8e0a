import { readFileSync } from 'node:fs';
import { io } from 'socket.io-client';
import { expect, it, onTestFinished } from 'vitest';
import { requireLogin } from '../../docs/examples/hubs/socket-io-login-server';
import { logOf, own } from '../support/helpers';
import { expectChatToWork, runExample } from './support/examples';
import { until } from './support/processes';
import { startSocketIo } from './support/socket-io';
import { freePort } from '../support/free-port';

it.each([
  ['signalr', ['hubs/signalr-server/Program.cs', 'hubs/signalr-chat.ts']],
  ['socket-io', ['events', 'server', 'chat', 'login', 'login-server'].map((name) => `hubs/socket-io-${name}.ts`)],
  ['other-protocols', ['stomp', 'graphql', 'action-cable', 'phoenix'].map((name) => `protocols/${name}.ts`)],
])('shows the examples of the guide %s as they are in docs/examples', (guide, files) => {
  const page = readFileSync(`docs/guides/${guide}.md`, 'utf8');
  for (const file of files) expect(page).toContain(readFileSync(`docs/examples/${file}`, 'utf8'));
});

async function startServer() {
  const port = await freePort();
  const server = await runExample('socket-io-server.ts', port);
  onTestFinished(() => server.io.close());
  return port;
}

it('runs the chat of the Socket.IO guide', async () => expectChatToWork('socket-io-chat.ts', await startServer()));

it("keeps the guide's server running when a client sends wrong arguments", async () => {
  const socket = io(`http://127.0.0.1:${await startServer()}`, { forceNew: true });
  socket.emit('say', 'lobby', 'unacknowledged');
  for (const name of ['join', 'leave', 'say']) {
    for (const args of [[], [null], ['lobby', { valueOf: 1, toString: 1 }, 1]]) socket.emit(name, ...args);
  }
  expect(await socket.emitWithAck('say', 'lobby', 'Hello')).toBe(2);
  socket.disconnect();
});

it('renews an expired token with the login of the Socket.IO guide, and closes once the user is logged out', async () => {
  const server = await startSocketIo({ connectionStateRecovery: {} });
  const lifetimes = { expired: -1, short: 50, long: 60_000 };
  requireLogin(server.io, (token) => lifetimes[token] && { user: token, expiresAt: Date.now() + lifetimes[token] });
  const tokens = ['expired', 'short', 'long', 'revoked'];
  const { connect } = await runExample('socket-io-login.ts', server.port);
  const hub = own(connect(async () => tokens.shift()));
  const errors = logOf(hub.errors);
  const lines = logOf(hub.topic('said', { subscribe: ['Join', 'lobby', null], ack: true }));

  await until(async () => expect(await hub.invoke('Who')).toBe('long'));
  await hub.invoke('Say', 'lobby', 'Hello');
  server.kick();
  await until(() => expect(hub.status.value).toBe('closed'));

  expect(lines).toMatchObject([{ text: 'Hello' }]);
  expect(errors.map(({ message }) => message)).toEqual([
    'Token expired',
    'io server disconnect',
    'io server disconnect',
    'Logged out',
    'Gave up reconnecting: Logged out',
  ]);
});
