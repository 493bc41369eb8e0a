import { readFileSync } from 'node:fs';
import { io } from 'socket.io-client';
import { expect, it, onTestFinished } from 'vitest';
import { expectChatToWork, runExample } from './support/examples';
import { freePort } from './support/processes';

it.each([
  ['signalr', ['hubs/signalr-server/Program.cs', 'hubs/signalr-chat.ts']],
  ['socket-io', ['events', 'server', 'chat'].map((name) => `hubs/socket-io-${name}.ts`)],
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
