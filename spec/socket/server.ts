import { once } from 'node:events';
import { EventSocket } from 'belfry/socket';
import { expect, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { logOf, own } from '../support/helpers';

export const until = (assertion) => vi.waitFor(assertion, { interval: 1, timeout: 10_000 });

/** A `ws` server on loopback that keeps its port across restarts. `received` has one list for each connection. */
export async function startServer(onMessage?, options?) {
  let server;
  const self = {
    port: 0,
    peers: [],
    received: [],
    urls: [],
    get url() {
      return `ws://127.0.0.1:${self.port}`;
    },
    get peer() {
      return self.peers.at(-1);
    },
    get clients() {
      return server.clients;
    },
    send: (message) => self.peer.send(JSON.stringify(message)),
    async start() {
      server = new WebSocketServer({ host: '127.0.0.1', port: self.port, ...options });
      server.on('connection', (peer, request) => {
        const received = [];
        self.peers.push(peer);
        self.urls.push(request.url);
        self.received.push(received);
        peer.on('error', () => {});
        peer.on('message', (data, isBinary) => {
          received.push(isBinary ? [...data] : JSON.parse(data));
          onMessage?.(received.at(-1), peer);
        });
      });
      await once(server, 'listening');
      self.port = server.address().port;
    },
    async stop(code?) {
      for (const peer of server.clients) peer[code ? 'close' : 'terminate'](code);
      await new Promise((resolve) => server.close(resolve));
    },
  };
  await self.start();
  own(() => void self.stop());
  return self;
}

export function createSocket(url, options = {}) {
  const socket = own(
    new EventSocket(url, { WebSocket, ...options, retry: { minDelay: 2, maxDelay: 8, ...options.retry } }),
  );
  const errors = logOf(socket.errors);
  return { socket, errors, statuses: logOf(socket.status), codes: () => errors.map((error) => error.code) };
}

/** An open socket, and its server. */
export async function connected(options?, onMessage?) {
  const server = await startServer(onMessage);
  const client = createSocket(server.url, options);
  const messages = logOf(client.socket.messages);
  const isOpen = (peers) =>
    until(() => expect([client.socket.status.value, server.peers.length]).toEqual(['open', peers]));
  await isOpen(1);
  let syncs = 0;
  return {
    server,
    messages,
    ...client,
    /** Resolves once the socket has had them all. A `{ sync }` message follows them. */
    async publish(...published) {
      const sync = ++syncs;
      for (const message of [...published, { sync }]) server.send(message);
      await until(() => expect(messages.at(-1)).toEqual({ sync }));
    },
    /** Resolves once the socket is back. */
    cut() {
      server.peer.terminate();
      return isOpen(server.peers.length + 1);
    },
  };
}

/** `ws`, and Node's own where it has one. */
export const IMPLEMENTATIONS = [
  { name: 'ws', WebSocket },
  ...(globalThis.WebSocket ? [{ name: "Node's WebSocket", WebSocket: globalThis.WebSocket }] : []),
];
