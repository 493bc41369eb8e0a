import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { node } from '../node.js';
import { cell, printTable, ratio, summarise } from '../report.js';

const rows = {
  'requests by key, on loopback': { way: 'key', isReal: true },
  'requests by match, with replies in order, on loopback': { way: 'match', isReal: true },
  'requests by key, in memory': { way: 'key' },
  'requests by match, with replies in order, in memory': { way: 'match' },
};

export default {
  rows,
  async run(chosen, rounds) {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.on('connection', (peer) => peer.on('message', (frame) => peer.send(String(frame))));
    await once(server, 'listening');
    const results = [];
    for (const row of chosen) {
      const { way, isReal } = rows[row];
      const runs = [];
      while (runs.length < Math.min(rounds, 3)) {
        const { call, close } = node.open('./requests.js');
        runs.push(
          await call('measure', { way, url: isReal && `ws://127.0.0.1:${server.address().port}` }).finally(close),
        );
      }
      const [small, large] = ['small', 'large'].map((size) => summarise(runs.map((run) => run[size])));
      results.push([row, cell(small), cell(large), ratio(large, small)]);
    }
    server.close();
    const heads = ['Work', '1,000 pending', '10,000 pending', 'Growth'];
    printTable("ns of the client's CPU time to make a request and get its reply", heads, results);
  },
};
