import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { openPage } from '../support/browser';

it("the README's first example shows the price of what is typed, and leaves the topic with its element", async () => {
  const [, contents] = /^```ts\n(.*?)^```/ms.exec(readFileSync('README.md', 'utf8'));
  const stdin = { contents, loader: 'ts', resolveDir: '.' };
  const [script] = buildSync({ stdin, bundle: true, write: false }).outputFiles;
  const server = createServer((_, response) => {
    response.setHeader('Content-Type', 'text/html');
    response.end(`<live-price><input><output></output></live-price><script>${script.text}</script>`);
  });
  const heard = [];
  new WebSocketServer({ server }).on('connection', (peer) =>
    peer.on('message', (data) => {
      const message = JSON.parse(data);
      heard.push(message);
      if (message.watch) peer.send(JSON.stringify({ symbol: message.watch, price: message.watch.length }));
    }),
  );
  onTestFinished(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { page, logs } = await openPage();
  await page.goto(`http://127.0.0.1:${server.address().port}`);

  for (const symbol of ['BELL', 'CHIME']) {
    await page.fill('input', symbol);
    await expect.poll(() => page.textContent('output')).toBe(String(symbol.length));
  }
  await page.locator('live-price').evaluate((element) => element.remove());

  await expect
    .poll(() => heard)
    .toEqual([{ watch: 'BELL' }, { unwatch: 'BELL' }, { watch: 'CHIME' }, { unwatch: 'CHIME' }]);
  expect(logs).toEqual([]);
});
