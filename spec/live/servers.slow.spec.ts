import { once } from 'node:events';
import { createServer } from 'node:http';
import { fromSocketIo } from 'belfry/hub';
import { EventSocket, fromServerEvents } from 'belfry/socket';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { own, sleep } from '../support/helpers';
import { RETRY, surviveCuts } from './cuts';

let epochs = 0;

/** The server that `surviveCuts` asks for. `attach` adds a protocol, whose clients it passes to `join`. */
const serverWith = (attach) => async (port) => {
  const state = { epoch: ++epochs, seq: 0, items: [] };
  const members = new Set();
  const join = async (delay, send) => {
    await sleep(Number(delay));
    members.add(send);
  };
  const http = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    if (pathname === '/write') {
      state.items.push(`${state.epoch}.${++state.seq}`);
      for (const send of members) send({ epoch: state.epoch, seq: state.seq });
      response.end('null');
    } else if (pathname === '/snapshot') {
      const snapshot = JSON.stringify(state);
      await sleep(Number(searchParams.get('delay')));
      response.end(snapshot);
    }
  });
  const connections = new Set();
  http.on('connection', (connection) => connections.add(connection));
  const protocol = attach(http, join);
  await once(http.listen(port, '127.0.0.1'), 'listening');
  return {
    port: http.address().port,
    async stop() {
      for (const connection of connections) connection.destroy();
      protocol?.close();
      await new Promise((resolve) => http.close(resolve));
    },
  };
};

/** A cut is an error, and here an expected one. */
function quiet(source) {
  own(source).errors.subscribe(() => {});
  return source;
}

it('follows a ws server through cuts and restarts', () =>
  surviveCuts({
    startServer: serverWith((server, join) =>
      new WebSocketServer({ server }).on('connection', (peer) => {
        const send = (message) => peer.send(JSON.stringify(message));
        peer.on('error', () => {});
        peer.on('message', (frame) => join(JSON.parse(frame).delay, send).then(() => send({ joined: true })));
      }),
    ),
    connect: (url, joinDelay) =>
      quiet(new EventSocket(url.replace('http:', 'ws:'), { WebSocket, retry: RETRY })).topic({
        key: 'items',
        subscribe: () => ({ delay: joinDelay() }),
        match: (message) => message.seq,
        ack: (message) => message.joined,
      }),
  }));

it('follows an event stream through cuts and restarts', () =>
  surviveCuts({
    startServer: serverWith((server, join) => {
      server.on('request', async (request, response) => {
        if (request.url !== '/changes') return;
        response.setHeader('Content-Type', 'text/event-stream');
        await join(request.headers['x-delay'], (change) => response.write(`data: ${JSON.stringify(change)}\n\n`));
        response.flushHeaders();
      });
    }),
    connect: (url, joinDelay) =>
      fromServerEvents(`${url}/changes`, {
        request: () => ({ headers: { 'x-delay': `${joinDelay()}` } }),
        decode: (text) => JSON.parse(text),
        retry: RETRY,
        onError() {},
      }),
  }));

it('follows a Socket.IO server through cuts and restarts', () =>
  surviveCuts({
    startServer: serverWith(
      (server, join) =>
        new Server(server).on('connection', (socket) => {
          socket.on('join', (delay, ack) => join(delay, (change) => socket.emit('changed', change)).then(() => ack()));
        }).server.engine,
    ),
    connect(url, joinDelay) {
      const socket = io(url, { autoConnect: false, forceNew: true, reconnectionDelay: 2, reconnectionDelayMax: 8 });
      const hub = quiet(fromSocketIo(socket, { retry: RETRY }));
      return hub.topic('changed', { key: 'items', subscribe: () => ['join', joinDelay()], ack: true });
    },
  }));
