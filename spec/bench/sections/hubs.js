import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { WebSocketServer } from 'ws';
import { node } from '../node.js';
import { figure, printTable } from '../report.js';

const methodsFor = (emit) => ({
  Echo: (value) => value,
  Burst(count, rooms) {
    for (let seq = 0; seq < count; seq++) emit('said', { room: `room ${seq % rooms}`, seq, text: 'A line of a chat' });
  },
});

/** The clients are the official ones. The benchmark needs no .NET, so the server for SignalR only imitates it. */
const servers = {
  SignalR: (http) =>
    new WebSocketServer({ server: http }).on('connection', (peer) => {
      const send = (message) => peer.send(`${JSON.stringify(message)}\x1e`);
      const methods = methodsFor((target, ...args) => send({ type: 1, target, arguments: args }));
      peer.on('error', () => {});
      peer.on('message', (frame) => {
        for (const text of String(frame).split('\x1e').slice(0, -1)) {
          const { protocol, invocationId, target, arguments: args } = JSON.parse(text);
          if (protocol) send({});
          const result = methods[target]?.(...args);
          if (invocationId) send({ type: 3, invocationId, result });
        }
      });
    }),
  'Socket.IO'(http) {
    const server = new Server(http);
    server.on('connection', (socket) => {
      const methods = methodsFor((...event) => socket.emit(...event));
      socket.onAny((name, ...args) => {
        const acknowledge = typeof args.at(-1) === 'function' ? args.pop() : undefined;
        const result = methods[name](...args);
        acknowledge?.(result);
      });
    });
    return server;
  },
};

const rows = {
  "A hub's messages: the client's own on, event(), topic()": 'receive',
  "A hub's calls: 1,000 pending, 10,000 pending": 'call',
  "A hub's joins and leaves: 100 topics, 1,000 topics": 'join',
  "A hub's messages: 100 topics, 1,000 topics": 'route',
};

async function measure(name, job) {
  const http = createServer().listen(0, '127.0.0.1');
  const server = servers[name](http);
  await once(http, 'listening');
  const client = node.open('./hub.js');
  try {
    return await client.call(job, { name, url: `http://127.0.0.1:${http.address().port}` });
  } finally {
    await client.close();
    server.close();
    http.close();
  }
}

export default {
  rows,
  async run(chosen) {
    const results = [];
    for (const row of chosen) {
      for (const name of Object.keys(servers)) {
        const times = await measure(name, rows[row]);
        const ratios = times.slice(1).map((time) => (time / times[0]).toFixed(2));
        results.push([row, name, times.map(figure).join(' / '), ratios.join(' / ')]);
      }
    }
    printTable(
      "Hubs: the client's CPU time, on loopback",
      ['What', 'Client', 'ns for each', 'Over the first'],
      results,
    );
  },
};
