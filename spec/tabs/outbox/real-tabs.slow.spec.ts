/* global app */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchChromiumTabs } from '../real/chromium-tabs';
import { freeze, read, runScenario, untilAll } from '../real/scenario';
import { startServer } from '../real/server';
import { numbers, until } from '../real/until';

let server, browser;
beforeAll(async () => {
  server = await startServer();
  browser = await launchChromiumTabs(server);
});
afterAll(async () => {
  await browser?.close();
  server?.close();
});

const scenario = (title, steps) => it(title, () => runScenario(steps, browser, server));
const itemsIn = (tab) => tab.run(() => app.outbox.items.value.map(({ item }) => item));

scenario('adds go on when one tab is frozen and another deletes the database', async ({ name, open, openOutbox }) => {
  const [frozen, awake] = [await open(), await open()];
  await openOutbox(frozen, { offline: true });
  await frozen.run(() => app.outbox.add('a'));
  await until(() => read(frozen, 'started'), 1);
  await openOutbox(awake, { offline: true });
  await until(() => itemsIn(awake), ['a']);
  await freeze(frozen);

  await awake.run(async (name) => {
    const deletion = indexedDB.deleteDatabase(`belfry/outbox/${name}`);
    await new Promise((resolve) => (deletion.onsuccess = deletion.onblocked = resolve));
    return app.outbox.add('b');
  }, name);
  await until(() => itemsIn(awake), ['b']);
  await awake.run(() => app.outbox.add('c'));
  await frozen.resume();
  await frozen.run(() => app.outbox.add('d'));
  for (const tab of [frozen, awake]) await until(() => itemsIn(tab), ['b', 'c', 'd']);
  expect([await read(frozen, 'errors'), await read(awake, 'errors')]).toEqual([[], []]);
});

scenario('an item that a page adds as it is frozen is stored', async ({ open, openOutbox }) => {
  const [awake, frozen] = [await open(), await open()];
  for (const tab of [awake, frozen]) await openOutbox(tab, { offline: true });
  await frozen.run(() => {
    document.addEventListener('freeze', () => app.outbox.add('draft'));
    return app.outbox.ready;
  });
  await freeze(frozen);
  await until(() => itemsIn(awake), ['draft']);
});

scenario('sent is raised once when the sender hangs in mid-send and is replaced', async ({ name, open }) => {
  const [hung, other] = [await open(), await open()];
  // A synchronous request blocks the first tab until this server answers it.
  const gate = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void gate.close());
  await once(gate, 'listening');
  const start = ({ name, url }) => {
    function send(item) {
      if (!url || item !== 'a') return;
      const request = new XMLHttpRequest();
      request.open('GET', url, false);
      request.send();
    }
    app.outbox = new app.modules.Outbox(name, send, { takeOverAfter: url ? 600_000 : 500 });
    app.outbox.sent.subscribe(({ item }) => app.lines.push(item));
    return app.outbox.ready;
  };
  await hung.run(start, { name, url: `http://127.0.0.1:${gate.address().port}/` });
  const requested = once(gate, 'request');
  await hung.run(() => void setTimeout(() => app.outbox.add('a')));
  const [, response] = await requested;
  await other.run(start, { name });
  await until(() => read(other, 'lines'), ['a']);

  response.writeHead(200, { 'Access-Control-Allow-Origin': '*', Connection: 'close' }).end();
  await hung.run(() => app.outbox.add('b'));
  await untilAll([hung, other], 'lines', ['a', 'b']);
});

scenario(
  'the other items go out when the quota is too full to record a refusal',
  async ({ name, open, origin: usual }) => {
    // Chromium remembers for a while how much room an origin has, so this needs one that is unused.
    const origin = usual.replace('127.0.0.1', 'localhost');
    const tab = await open(origin);
    await tab.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 300_000 });
    await tab.run(async (name) => {
      const refusal = new Promise((_, reject) => (app.refuse = reject));
      const send = (item) => (item ? app.lines.push(item) : refusal);
      app.outbox = new app.modules.Outbox(name, send, { retry: { when: () => false } });
      for (let item = 0; item < 20; item++) await app.outbox.add(item);

      const request = indexedDB.open('filler');
      request.onupgradeneeded = () => request.result.createObjectStore('noise', { autoIncrement: true });
      await new Promise((resolve) => (request.onsuccess = resolve));
      app.fill = (size) => {
        const transaction = request.result.transaction('noise', 'readwrite');
        transaction.objectStore('noise').add(crypto.getRandomValues(new Uint8Array(size)));
        return new Promise((resolve) => (transaction.oncomplete = transaction.onabort = ({ type }) => resolve(type)));
      };
    }, name);
    await tab.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
    await tab.run(async () => {
      for (let size = 65_536; size >= 1; size /= 4) while ((await app.fill(size)) === 'complete');
      app.refuse('no');
    });

    await until(() => read(tab, 'lines'), numbers(1, 19));
    await until(() => tab.run(() => app.outbox.items.value.map(({ item, failed }) => [item, failed])), [[0, true]]);
    expect(await read(tab, 'errors')).toEqual([expect.stringContaining('QuotaExceededError')]);
    await tab.run(() => app.outbox.clear());
    expect(await itemsIn(tab)).toEqual([]);
  },
);
