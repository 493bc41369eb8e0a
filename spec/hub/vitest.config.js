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
    // With stateful reconnect, SignalR's client rejects a promise of its own if a cut falls within its handshake.
    onUnhandledError: ({ message }) =>
      !/^HttpConnection\.stopConnection\(.*still in the connecting state/.test(message),
  },
});
