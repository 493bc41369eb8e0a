// The outbox through a freeze, a hang and a full quota, which can't be imitated faithfully in one page.
/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { freeze, read, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

const itemsIn = (tab) => tab.run(() => app.outbox.items.value.map(({ item }) => item));

export default {
  async 'outbox: adds go on when one tab is frozen and another deletes the database'({ name, open, openOutbox }) {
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
    equal([await read(frozen, 'errors'), await read(awake, 'errors')], [[], []]);
  },

  async "outbox: an item that a page adds as it is frozen isn't lost"({ open, openOutbox }) {
    const [awake, frozen] = [await open(), await open()];
    for (const tab of [awake, frozen]) await openOutbox(tab, { offline: true });
    await frozen.run(() => {
      document.addEventListener('freeze', () => app.outbox.add('draft'));
      return app.outbox.ready;
    });
    await freeze(frozen);
    // If another operation of the tab was under way, the item waits behind it until the page runs again.
    await frozen.resume();
    await until(() => itemsIn(awake), ['draft']);
  },

  async 'outbox: sent is raised once when the sender hangs in mid-send and is replaced'({ name, open, routes }) {
    const [hung, other] = [await open(), await open()];
    // A synchronous request blocks the first tab until the server answers it.
    const requested = new Promise((resolve) => routes.set('/gate', (_, response) => resolve(response)));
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
    await hung.run(start, { name, url: '/gate' });
    await hung.run(() => void setTimeout(() => app.outbox.add('a')));
    const response = await requested;
    await other.run(start, { name });
    await until(() => read(other, 'lines'), ['a']);

    response.end();
    await hung.run(() => app.outbox.add('b'));
    await untilAll([hung, other], 'lines', ['a', 'b']);
  },

  async 'outbox: the other items go out when the quota is too full to record a refusal'({ name, open, origin: usual }) {
    // Chromium remembers for a while how much room an origin has, so this needs one that is unused.
    const origin = usual.replace('127.0.0.1', 'full.localhost');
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
    equal(
      (await read(tab, 'errors')).map((error) => error.includes('QuotaExceededError')),
      [true],
    );
    await tab.run(() => app.outbox.clear());
    equal(await itemsIn(tab), []);
  },
};
