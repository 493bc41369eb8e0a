import { once } from 'node:events';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buildSync } from 'esbuild';
import { Server } from 'socket.io';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { openPage } from '../support/browser';

const examples = [...readFileSync('README.md', 'utf8').matchAll(/^```tsx?\n(.*?)^```/gms)].map(([, code]) => code);
const exampleWith = (word) => examples.find((code) => code.includes(word));

/** A server whose page is `html` followed by the script `contents`. It answers `routes` with JSON. */
function serve(html, contents, routes = {}) {
  const stdin = { contents, loader: 'tsx', resolveDir: '.' };
  const [script] = buildSync({ stdin, bundle: true, minify: true, write: false, jsx: 'automatic' }).outputFiles;
  return createServer(({ url }, response) => {
    if (url in routes) return response.end(JSON.stringify(routes[url]));
    response.setHeader('Content-Type', url === '/app.js' ? 'text/javascript' : 'text/html');
    response.end(url === '/app.js' ? script.text : `${html}<script src="/app.js"></script>`);
  });
}

it("the README's live value shows the lines that were said before, during and after a cut", async () => {
  const chat = { seq: 1, lines: ['before'] };
  const render = `import { createRoot } from 'react-dom/client'; createRoot(document.querySelector('main')).render(<Lobby />);`;
  const server = serve('<main></main>', exampleWith('liveValue') + render, { '/lobby': chat });
  const io = new Server(server);
  io.on('connection', (socket) => {
    socket.on('join', (room, acknowledge) => acknowledge(socket.join(room)));
  });
  const say = (text) => io.to('lobby').emit('said', { seq: (chat.seq = chat.lines.push(text)), text });
  onTestFinished(() => void io.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { page } = await openPage();
  const shown = () => expect.poll(() => page.textContent('pre.live'));

  await page.goto(`http://127.0.0.1:${server.address().port}`);
  await shown().toBe('before');
  for (const { conn } of io.sockets.sockets.values()) conn.close();
  say('during');
  await shown().toBe('before\nduring');
  say('after');

  await shown().toBe('before\nduring\nafter');
});

it("the README's test finds its leak", () => {
  mkdirSync('.cache/readme', { recursive: true });
  writeFileSync('.cache/readme/leak.test.tsx', exampleWith('findLeaks'));
  writeFileSync('.cache/readme/vitest.config.js', "export default { esbuild: { jsx: 'automatic' } };");
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--root', '.cache/readme', '--environment', 'jsdom'];

  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toContain('1 passed');
});

it("the README's scope shows prices across a lost connection, and closes the socket on a click", async () => {
  const start = "showPrice(document.querySelector('output'), document.querySelector('button'));";
  const server = serve('<output></output><button>Stop</button>', exampleWith('showPrice') + start);
  let price = 100;
  const sockets = new WebSocketServer({ server, path: '/prices' });
  sockets.on('connection', (client) => client.send(JSON.stringify({ price: ++price })));
  onTestFinished(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { page, logs } = await openPage();

  await page.goto(`http://127.0.0.1:${server.address().port}`);
  await expect.poll(() => page.textContent('output')).toBe('$101');

  for (const client of sockets.clients) client.close();
  await expect.poll(() => page.textContent('output')).toBe('$102');

  await page.click('button');
  await expect.poll(() => sockets.clients.size).toBe(0);
  expect(logs).toEqual([]);
});
