import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { WebSocketServer } from 'ws';
import { launchChromiumTabs } from '../../tabs/real/chromium-tabs.js';
import { until } from '../../tabs/real/until.js';
import { figure, printTable } from '../report.js';

const ROWS = 1000;
const CHANGES_A_SECOND = 5000;
const MEASURED_MS = 4000;

const LIST = 'A live React list of 1,000 rows that gets 5,000 changes a second';
const MEMORY = 'The heap of a live React list';

const CONTENDERS = {
  '`liveValue` on an `EventSocket`': ['showLiveValue'],
  "TanStack Query's `setQueryData` on a bare `WebSocket`": ['showQuery', {}],
  'the same, with `structuralSharing: false`': ['showQuery', { structuralSharing: false }],
};

async function startServer() {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../live-list.jsx', import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    jsx: 'automatic',
    globalName: 'app',
  });
  const responses = {
    '/': '<!doctype html><main></main><script src=app.js></script>',
    '/app.js': outputFiles[0].text,
    '/rows': JSON.stringify({ seq: 0, rows: Array.from({ length: ROWS }, (_, id) => ({ id, price: 0 })) }),
  };
  const server = createServer((request, response) => response.end(responses[request.url]));
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (peer) => peer.on('message', () => peer.send('{ "joined": true }')));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    origin: `http://127.0.0.1:${server.address().port}`,
    /** Sends each change as a message of its own, evenly over `ms`. Resolves to the number of the last. */
    async push(ms) {
      const start = performance.now();
      let seq = 0;
      for (let elapsed = 0; elapsed < ms; elapsed = performance.now() - start) {
        while (seq < (elapsed * CHANGES_A_SECOND) / 1000) {
          const message = JSON.stringify({ seq: ++seq, row: { id: (seq * 7919) % ROWS, price: seq } });
          for (const peer of sockets.clients) peer.send(message);
        }
        await sleep(1);
      }
      return seq;
    },
    close: () => server.close().closeAllConnections(),
  };
}

async function openList(browser, [name, argument]) {
  const page = await browser.open();
  const call = (...args) => page.run(([name, argument]) => globalThis.app[name](argument), args);
  const reaches = (seq) => until(() => page.run(() => Number(document.querySelector('ul')?.dataset.seq)), seq);
  await call(name, argument);
  await reaches(0);
  return { page, call, reaches };
}

async function measureList(browser, server, contender) {
  const { page, call, reaches } = await openList(browser, contender);
  await page.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busySeconds = async () =>
    (await page.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;

  const before = await busySeconds();
  const [last, frames] = await Promise.all([server.push(MEASURED_MS), call('countFrames', MEASURED_MS)]);
  // A page that has fallen behind pays for the rest of the changes too.
  await reaches(last);
  const busy = (((await busySeconds()) - before) * 1000 * 1000) / MEASURED_MS;
  await page.close();
  return { frames, busy };
}

async function compareLists(browser, server, rounds) {
  const runs = new Map(Object.keys(CONTENDERS).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, results] of runs) results.push(await measureList(browser, server, CONTENDERS[name]));
  }
  const best = [...runs].map(([name, results]) => ({ name, ...results.toSorted((a, b) => a.busy - b.busy)[0] }));
  printTable(
    `${LIST}, in Chromium ${browser.version}`,
    ['What', 'Frames a second', 'Main thread, ms for each second of changes', 'Over liveValue'],
    best.map(({ name, frames, busy }) => [name, figure(frames), figure(busy), (busy / best[0].busy).toFixed(2)]),
  );
}

async function weighList(browser) {
  const { page, call, reaches } = await openList(browser, ['showLocalValue']);
  const rows = [];
  let changes = 0;
  for (const total of [100_000, 500_000, 1_100_000]) {
    await call('emit', total - changes);
    await reaches((changes = total));
    await page.send('HeapProfiler.collectGarbage');
    rows.push([total.toLocaleString('en'), figure((await page.send('Runtime.getHeapUsage')).usedSize / 1000)]);
  }
  await page.close();
  printTable(MEMORY, ['After so many changes', 'kB'], rows);
}

export default {
  rows: { [LIST]: true, [MEMORY]: true },
  needsBrowser: true,
  async run(rows, rounds) {
    const server = await startServer();
    // Playwright's own pages report every WebSocket message to the driver, which costs more than handling it.
    const browser = await launchChromiumTabs(server);
    try {
      if (rows.includes(LIST)) await compareLists(browser, server, Math.min(rounds, 3));
      if (rows.includes(MEMORY)) await weighList(browser);
    } finally {
      await browser.close();
      server.close();
    }
  },
};
