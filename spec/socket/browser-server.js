import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { serveScript } from './server-events/event-server.js';

const FRAME = `<script>onmessage = ({ data, source }) => source.postMessage(data.belfry ? { ...data, value: 'from frame', via: [] } : data, '*')</script>`;

function respond(request, response) {
  const { pathname } = new URL(request.url, 'http://host');
  if (/^\/(script|requests|cut)\//.test(pathname)) return serveScript(request, response);
  response.setHeader('Access-Control-Allow-Origin', '*');
  if (pathname === '/frame') return response.writeHead(200, { 'Content-Type': 'text/html' }).end(FRAME);
  if (pathname !== '/events') return response.writeHead(404).end();
  response.writeHead(200, { 'Content-Type': 'text/event-stream' });
  if (request.headers['last-event-id'] === '3') response.write('data: 4\n\n');
  else response.end('retry: 5\ndata: 1\n\ndata: {\n\nevent: named\nid: 3\ndata: 3\n\n');
}

/** What the tests in Chromium talk to: a WebSocket echo, server-sent events, and a page on another origin. */
export default async function setup({ provide }) {
  const http = createServer(respond).listen(0, '127.0.0.1');
  const sockets = new WebSocketServer({ server: http }).on('connection', (peer) =>
    peer.on('message', (data, binary) => {
      const command = binary ? undefined : JSON.parse(data);
      if (command === 'cut') peer.terminate();
      else if (command === 'stall') peer.pause();
      else peer.send(command === 'garble' ? 'plain text' : data, { binary });
    }),
  );
  await once(http, 'listening');
  provide('origin', `http://127.0.0.1:${http.address().port}`);
  return () => {
    for (const peer of sockets.clients) peer.terminate();
    http.closeAllConnections();
    http.close();
  };
}
