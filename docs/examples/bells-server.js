// The server of the Vue and Angular apps. Run it with `node docs/examples/bells-server.js`.
import { pathToFileURL } from 'node:url';
import { WebSocketServer } from 'ws';

const NAMES = ['Treble', 'Second', 'Third', 'Fourth', 'Fifth', 'Tenor'];

/** A client watches a search query. It gets the bells that match at once, and again whenever they ring. */
export function serveBells(port) {
  const server = new WebSocketServer({ host: '127.0.0.1', port });
  const queriesOf = new Map();
  let strokes = 1;

  function sendBells(client, query) {
    const names = NAMES.filter((name) => name.toLowerCase().includes(query.toLowerCase()));
    client.send(JSON.stringify({ query, bells: names.map((name) => ({ name, strokes })) }));
  }

  server.on('connection', (client) => {
    const queries = new Set();
    queriesOf.set(client, queries);
    client.on('close', () => queriesOf.delete(client));
    client.on('error', (error) => console.error(error.message));
    client.on('message', (data) => {
      try {
        const { watch, leave, ping } = JSON.parse(data);
        if (ping) client.send('{ "pong": true }');
        queries.delete(leave);
        if (watch === undefined) return;
        sendBells(client, watch);
        queries.add(watch);
      } catch {
        client.close(1008, 'Not a command');
      }
    });
  });

  function ring() {
    strokes++;
    for (const [client, queries] of queriesOf) for (const query of queries) sendBells(client, query);
  }

  return { server, queriesOf, ring };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) setInterval(serveBells(8787).ring, 1000);
