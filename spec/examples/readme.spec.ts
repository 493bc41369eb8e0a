import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { openPage } from '../support/browser';

it("the README's example shows prices across a lost connection, and closes the socket on a click", async () => {
  const [, example] = /^```ts\n(.*?)^```/ms.exec(readFileSync('README.md', 'utf8'));
  const contents = `${example}showPrice(document.querySelector('output'), document.querySelector('button'));`;
  const stdin = { contents, loader: 'ts', resolveDir: '.' };
  const [script] = buildSync({ stdin, bundle: true, write: false }).outputFiles;
  const server = createServer((_, response) => {
    response.setHeader('Content-Type', 'text/html');
    response.end(`<output></output><button>Stop</button><script>${script.text}</script>`);
  });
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
