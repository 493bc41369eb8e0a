import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { WebSocketServer } from 'ws';
import { aliases } from '../support/aliases.js';

const belfry = {
  name: 'belfry',
  setup: ({ onResolve }) =>
    aliases.forEach(({ find, replacement }) => onResolve({ filter: find }, () => ({ path: replacement }))),
};

/** One script with Belfry in it, as an app would ship. */
async function bundle(group) {
  const contents = `import { runAll } from './page.js'; import all from './scenarios/${group}.js'; runAll('${group}', all);`;
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  const options = { bundle: true, write: false, format: 'esm', target: 'es2022', sourcemap: 'inline' };
  return (await build({ stdin, plugins: [belfry], ...options })).outputFiles[0].text;
}

/** Echoes, but for the commands `cut`, `stall` and `garble`. */
function echo(peer) {
  peer.on('message', (data, binary) => {
    const command = binary ? undefined : JSON.parse(data);
    if (command === 'cut') peer.terminate();
    else if (command === 'stall') peer.pause();
    else peer.send(command === 'garble' ? 'plain text' : data, { binary });
  });
}

/** Serves the scenarios and what they talk to. `perform` is given the input that a page asks for. */
export async function startServer(perform) {
  const reports = new EventEmitter();
  const scripts = new Map();

  async function respond(request, response) {
    // It is the browsers' proxy too, and forwards nothing: so nothing of theirs leaves the machine.
    if (!request.url.startsWith('/')) return response.writeHead(403).end();
    const [path, group] = request.url.split('?');
    const as = (type) => response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` });
    if (path === '/') return as('text/html').end(`<!doctype html><script type="module" src="/${group}.js"></script>`);
    if (scripts.has(path)) return as('text/javascript').end(scripts.get(path));
    if (path === '/events') {
      const next = Number(request.headers['last-event-id'] ?? 0) + 1;
      return as('text/event-stream').end(`retry: 5\nid: ${next}\ndata: é${next}\n\n`);
    }
    if (path === '/input') await perform(await json(request));
    else if (path === '/report') reports.emit(group, await json(request));
    else response.statusCode = 404;
    response.end();
  }

  const server = createServer((request, response) =>
    respond(request, response).catch((error) => response.writeHead(500).end(String(error))),
  );
  const sockets = new WebSocketServer({ server, path: '/echo' }).on('connection', echo);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    reports,
    /** Gives the path of the page that runs `group`. */
    async prepare(group) {
      scripts.set(`/${group}.js`, await bundle(group));
      return `/?${group}`;
    },
    close() {
      for (const peer of sockets.clients) peer.terminate();
      server.closeAllConnections();
      server.close();
    },
  };
}
