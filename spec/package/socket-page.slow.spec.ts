import { once } from 'node:events';
import { createServer } from 'node:http';
import { buildSync } from 'esbuild';
import { expect, inject, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { startProxy, throttle } from '../socket/proxy';
import { openPage } from '../support/browser';
import { own } from '../support/helpers';

// What needs a page of its own, or a hand on the browser.

const [{ text: script }] = buildSync({
  stdin: {
    contents: `import { EventSocket } from 'belfry/socket';
      window.errors = [];
      window.start = (url, options) => {
        window.socket = new EventSocket(url, options);
        socket.errors.subscribe(({ code }) => errors.push(code));
        socket.open();
      };`,
    resolveDir: inject('app'),
  },
  bundle: true,
  write: false,
}).outputFiles;
const SCRIPT = '<script src="/script.js"></script>';

async function visit(html = SCRIPT, headers = {}) {
  const http = createServer(({ url }, response) => {
    const isScript = url === '/script.js';
    response.writeHead(200, { 'Content-Type': isScript ? 'text/javascript' : 'text/html', ...headers });
    response.end(isScript ? script : html);
  });
  const [urls, received] = [[], []];
  const server = new WebSocketServer({ server: http }).on('connection', (peer, { url }) => {
    urls.push(url);
    peer.on('message', (data) => {
      received.push(data.length > 99 ? 'large' : JSON.parse(data));
      if (received.at(-1) === 'ping') peer.send('');
    });
  });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const cut = () => server.clients.forEach((peer) => peer.terminate());
  own(() => void [cut(), http.closeAllConnections(), http.close()]);
  const { port } = http.address();
  const { page } = await openPage();
  await page.goto(`http://127.0.0.1:${port}/app/page`);
  return { page, port, urls, received, cut, read: (expression) => expect.poll(() => page.evaluate(expression)) };
}

it('keeps its connection on going offline, and beats or tries at once on coming online', async () => {
  const { page, urls, received, cut, read } = await visit();
  const HOUR = 3_600_000;
  await page.evaluate((options) => start('/live', options), {
    retry: { minDelay: HOUR },
    heartbeat: { message: 'ping', interval: HOUR },
  });
  async function setOffline(offline) {
    await page.context().setOffline(offline);
    await read('navigator.onLine').toBe(!offline);
  }
  await read('socket.status.value').toBe('open');
  await setOffline(true);
  await read('socket.status.value').toBe('open');
  await setOffline(false);
  await expect.poll(() => [urls.length, received]).toEqual([1, ['ping']]);

  cut();
  await read('socket.status.value').toBe('reconnecting');
  await setOffline(true);
  await page.evaluate("socket.send('offline')");
  await setOffline(false);
  await expect.poll(() => [urls.length, received]).toEqual([2, ['ping', 'offline']]);

  await page.evaluate('socket.close()');
  await setOffline(true);
  await setOffline(false);
  await read('[socket.status.value, errors]').toEqual(['closed', []]);
});

it("resolves a URL as the browser's own WebSocket does: under <base>, and in a srcdoc frame", async () => {
  const { page, urls } = await visit(`<base href="/base/">${SCRIPT}<iframe srcdoc='${SCRIPT}'></iframe>`);
  const [top, frame] = page.frames();
  await top.evaluate("start('live'); new WebSocket('live')");
  await frame.evaluate("start('/framed'); new WebSocket('/framed')");
  await expect.poll(() => urls.toSorted()).toEqual(['/base/live', '/base/live', '/framed', '/framed']);
});

it('ends an attempt at once when the Content-Security-Policy forbids it', async () => {
  const { page, read } = await visit(SCRIPT, { 'Content-Security-Policy': "connect-src 'none'" });
  await page.evaluate("start('/live', { connectTimeout: Infinity, retry: { maxAttempts: 0 } })");
  await read('errors').toEqual(['connect', 'gave-up']);
});

it('refuses headers', async () => {
  const { page } = await visit();
  await expect(page.evaluate("start('/live', { headers: { Authorization: 'secret' } })")).rejects.toThrow(
    "TypeError: options.headers can't be sent",
  );
});

it('does not cut a slow upload', async () => {
  const { page, port, received, read } = await visit();
  const { url } = await startProxy(port, throttle(true, 6000));
  await page.evaluate((url) => {
    start(url, { heartbeat: { message: 'ping', interval: 200, timeout: 600 } });
    for (let count = 0; count < 12; count++) socket.send('x'.repeat(1e6));
  }, url);
  await expect.poll(() => received.slice(0, 13)).toEqual([...Array(12).fill('large'), 'ping']);
  await read('errors').toEqual([]);
});
