import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { WebSocketServer } from 'ws';
import { bundleApp, bundleReleasedApp } from './bundle.js';

/**
 * Serves app.js, and a chat for it over a WebSocket, Socket.IO and server events. The chat has one room of
 * numbered lines, which a client can resume, and it records what clients say. The page `/released` has the released Belfry.
 */
export async function startServer() {
  const app = await bundleApp();
  let releasedApp;
  const routes = new Map();
  const lines = new EventEmitter().setMaxListeners(0);
  const chat = {
    /** The number of the latest line. */
    count: 0,
    said: [],
    /** How many connections are open, and how many there have been. */
    connections: 0,
    connected: 0,
    publish(amount = 1) {
      while (amount--) lines.emit('line', ++chat.count);
    },
    reset: () => Object.assign(chat, { count: 0, said: [], connected: 0 }),
  };

  /** Counts a connection until `peer` emits `end`. Returns the function that joins it to the room. */
  function accept(peer, end, send) {
    const sendLine = (seq) => send({ key: 'lobby', seq });
    chat.connections++;
    chat.connected++;
    chat.connectedAt = performance.now();
    peer.once(end, () => {
      chat.connections--;
      lines.off('line', sendLine);
    });
    return (after) => {
      for (let seq = (after ?? chat.count) + 1; seq <= chat.count; seq++) sendLine(seq);
      lines.off('line', sendLine).on('line', sendLine);
    };
  }

  const server = createServer(async (request, response) => {
    // It is the browsers' proxy too, and forwards nothing.
    if (!request.url.startsWith('/')) return response.writeHead(403).end();
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const as = (type) => response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` });
    if (pathname === '/') return as('text/html').end('<!doctype html><script src="/app.js"></script>');
    if (pathname === '/app.js') return as('text/javascript').end(app);
    if (pathname === '/released') return as('text/html').end('<!doctype html><script src="/released.js"></script>');
    if (pathname === '/released.js') return as('text/javascript').end(await (releasedApp ??= bundleReleasedApp()));
    if (routes.has(pathname)) return routes.get(pathname)(request, response);
    if (pathname !== '/events') return as('text/html').end('<!doctype html>Another page');
    as('text/event-stream').write(':\n\n');
    accept(response, 'close', (line) => response.write(`data: ${JSON.stringify(line)}\n\n`))(
      +searchParams.get('after'),
    );
  });

  const sockets = new WebSocketServer({ noServer: true });
  const controls = new EventEmitter();
  server.on('upgrade', (request, socket, head) => {
    const [path, tab] = request.url.split('?');
    if (path === '/control') sockets.handleUpgrade(request, socket, head, (peer) => controls.emit(tab, peer));
    if (path === '/live') sockets.handleUpgrade(request, socket, head, serveSocket);
  });
  sockets.on('wsClientError', (_, socket) => socket.destroy());

  function serveSocket(peer) {
    const send = (message) => peer.send(JSON.stringify(message));
    const join = accept(peer, 'close', send);
    peer.on('error', () => {});
    peer.on('message', (data) => {
      const { type, after, id, text } = JSON.parse(data);
      if (type === 'join') return join(after);
      chat.said.push({ id, text });
      send({ key: id });
    });
  }

  const io = new Server(server, { destroyUpgrade: false });
  io.on('connection', (peer) => {
    const join = accept(peer, 'disconnect', (line) => peer.emit('line', line));
    peer.on('join', join);
    peer.on('say', (id, text, acknowledge) => acknowledge(chat.said.push({ id, text })));
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    port,
    origin: `http://127.0.0.1:${port}`,
    chat,
    /** A scenario may add request handlers by path, and namespaces of Socket.IO. */
    routes,
    io,
    /** Emits the socket of each page that is opened with `?control=<name>`, under that name. */
    controls,
    close() {
      for (const peer of sockets.clients) peer.terminate();
      server.closeAllConnections();
      void io.close();
    },
  };
}
