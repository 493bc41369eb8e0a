import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { listen } from './listen.js';
import { readModule } from './modules.js';
import { serveQuotes } from './quotes.js';

const read = (name: string): Promise<string> => readFile(new URL(name, import.meta.url), 'utf8');

async function find(path: string): Promise<[type: string, body: string | undefined]> {
  if (path === '/') return ['text/html', await read('index.html')];
  if (path === '/style.css') return ['text/css', await read('style.css')];
  return ['text/javascript', await readModule(path)];
}

const server = createServer(async (request, response) => {
  const [type, body] = await find(request.url!.split('?')[0]!);
  response.writeHead(body === undefined ? 404 : 200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
});
await listen(server);
const sockets = new WebSocketServer({ server, path: '/quotes' }).on('connection', serveQuotes);

// The page shows this number, to prove that its tabs share one connection.
setInterval(() => {
  for (const peer of sockets.clients) peer.send(JSON.stringify({ connections: sockets.clients.size }));
}, 500);

console.log(`The demo is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ (Ctrl+C stops it)`);
