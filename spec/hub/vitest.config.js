import { defineConfig } from 'vitest/config';
import root from '../../vitest.config.js';

const node = root.test.projects.find(({ test }) => test.name === 'node');

// These tests need the servers that .ci/hubs installs, so `npm test` leaves them out.
export default defineConfig({
  ...node,
  test: {
    ...node.test,
    name: 'servers',
    include: ['spec/hub/*.servers.ts'],
    maxWorkers: 2,
    // On a busy machine, a server may lose a race of its own. Vitest marks a test that needed its retry.
    retry: process.env.CI ? 1 : 0,
    // With stateful reconnect, SignalR's client rejects a promise of its own if a cut falls within its handshake.
    onUnhandledError: ({ message, stack }) => !(/handshake/i.test(message) && stack.includes('@microsoft/signalr')),
  },
});
