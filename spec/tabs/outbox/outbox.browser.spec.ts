import { deleteDB, openDB } from 'idb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { deferred, logOf, own, sleep, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { eventually, rejectionOf } from '../support';
import {
  changeName,
  createOutbox,
  itemsOf,
  manualSend,
  name,
  never,
  QUICKLY,
  SLOWLY,
  spyOn,
  storeEarlier,
} from './support';

describe('sending', () => {
  it('sends one item at a time, in order, from one tab, and shows the same in every tab', async () => {
    const { send, calls, call } = manualSend();
    const tabs = [createOutbox(send), createOutbox(send)];
    const logs = tabs.map((tab) => logOf(tab.sent));
    const ids = [await tabs[0].add('a'), await tabs[1].add('b')];
    const entries = ['a', 'b'].map((item, index) => ({ id: ids[index], item, attempts: 0, failed: false }));
    await eventually(() => tabs.map(({ items }) => items.value)).toEqual([entries, entries]);

    await call(0);
    expect(calls).toMatchObject([{ item: 'a', id: ids[0] }]);
    calls[0].resolve(1);
    (await call(1)).resolve(2);

    const sent = ['a', 'b'].map((item, index) => ({ id: ids[index], item, result: index + 1 }));
    await eventually(() => logs).toEqual([sent, sent]);
    expect([calls.length, ...tabs.map(({ items }) => items.value)]).toEqual([2, [], []]);
  });

  it('keeps the order of adds that are not awaited, and copies each at the call', async () => {
    const sent = [];
    const outbox = createOutbox(({ count }) => sent.push(count));
    for (const item = { count: 0 }; item.count < 30; item.count++) outbox.add(item);
    await eventually(() => sent).toEqual([...Array(30).keys()]);
  });

  it('aborts at disposal, finishes adds under way, and leaves the rest to a later outbox with the same ids', async () => {
    const { send, calls, call } = manualSend();
    const first = createOutbox(send);
    const logs = [logOf(first.sent)];
    const id = await first.add('a');
    const { signal } = await call(0);
    const adding = first.add('b');
    first.dispose();
    expect([signal.aborted, logs]).toEqual([true, [['complete']]]);
    await adding;
    await expect(first.add('c')).rejects.toMatchObject({ code: 'closed' });

    await itemsOf(createOutbox(send)).toEqual(['a', 'b']);
    await call(1);
    expect(calls.map((each) => each.id)).toEqual([id, id]);
  });

  it("raises sent in other tabs without a result that can't be cloned", async () => {
    const response = new Response();
    const tabs = [createOutbox(() => response), createOutbox(() => response)];
    const logs = tabs.map((tab) => logOf(tab.sent));
    await tabs[0].add('a');
    await eventually(() => new Set(logs.flat().map(({ result }) => result))).toEqual(new Set([response, undefined]));
  });

  it('reports subscribers that throw, and goes on', async () => {
    const outbox = createOutbox(() => {});
    own(outbox.sent.subscribe(throwing('sent')));
    const log = logOf(outbox.sent);
    await Promise.all([outbox.add('a'), outbox.add('b')]);
    await eventually(() => log.length).toBe(2);
    expect(await takeReports()).toEqual(['sent', 'sent']);
  });
});

describe('ready', () => {
  it('resolves once items shows what is stored, in the sender and in other tabs', async () => {
    await storeEarlier('a', 'b');
    for (const outbox of [createOutbox(), createOutbox()]) {
      await outbox.ready;
      expect(outbox.items.value.map(({ item }) => item)).toEqual(['a', 'b']);
    }
  });

  it('resolves for an empty outbox, whose items are not notified again', async () => {
    const outbox = createOutbox();
    const log = logOf(outbox.items);
    await outbox.ready;
    expect(log).toEqual([[]]);
  });

  it('rejects if the outbox is disposed first, and is no unhandled rejection if nobody awaits it', async () => {
    const [awaited, ignored] = [createOutbox(), createOutbox()];
    ignored.dispose();
    awaited.dispose();
    await expect(awaited.ready).rejects.toMatchObject({ code: 'closed' });
  });

  it("rejects if the database can't be read", async () => {
    (await openDB(`belfry/outbox/${name}`, 2)).close();
    await expect(createOutbox().ready).rejects.toMatchObject({ code: 'storage' });
    await eventually(takeReports).toMatchObject([{ code: 'storage' }]);
  });
});

describe('while the browser is offline', () => {
  const goOffline = () => spyOn(navigator, 'onLine', 'get').mockReturnValue(false);

  it("doesn't count attempts, and sends everything afterwards", async () => {
    const onLine = goOffline();
    const calls = [];
    const send = (item) => (calls.push(item), navigator.onLine || Promise.reject('no network'));
    const outbox = createOutbox(send, { retry: { ...QUICKLY, maxAttempts: 3 } });
    const sent = logOf(outbox.sent);
    await Promise.all(['a', 'b', 'c'].map((item) => outbox.add(item)));
    await eventually(() => calls.length).toBeGreaterThan(10);
    expect(outbox.items.value).toMatchObject(Array(3).fill({ attempts: 0, failed: false }));

    onLine.mockReturnValue(true);
    await eventually(() => sent.map(({ item }) => item)).toEqual(['a', 'b', 'c']);
  });

  it("doesn't count an attempt during which the browser went offline or came back", async () => {
    const { send, call } = manualSend();
    const outbox = createOutbox(send, { retry: { ...SLOWLY, maxAttempts: 1 } });
    const id = await outbox.add('a');
    const first = await call(0);
    const onLine = goOffline();
    first.reject('cut');
    await outbox.retry(id);
    const second = await call(1);
    onLine.mockReturnValue(true);
    second.reject('no network');
    (await call(2)).reject('refused');
    await eventually(() => outbox.items.value).toMatchObject([{ attempts: 1, failed: true }]);
  });

  it.each([
    ['the browser comes online', () => dispatchEvent(new Event('online'))],
    ['retry is called in another tab', (id) => createOutbox().retry(id)],
  ])('ends the wait when %s', async (_, action) => {
    goOffline();
    const { send, call } = manualSend();
    const id = await createOutbox(send, { retry: SLOWLY }).add('a');
    (await call(0)).reject('no network');
    await sleep();
    await action(id);
    expect((await call(1)).id).toBe(id);
  });

  it('still gives up on an item if when says so', async () => {
    goOffline();
    const outbox = createOutbox(throwing('invalid'), { retry: { when: (error) => error !== 'invalid' } });
    await outbox.add('a');
    await eventually(() => outbox.items.value).toMatchObject([{ failed: true }]);
  });
});

describe('retrying', () => {
  it('retries with the same id, and holds back the later items', async () => {
    const calls = [];
    const send = (item, { id }) => (calls.push([item, id]) < 3 ? throwing('down')() : undefined);
    const outbox = createOutbox(send, { retry: QUICKLY });
    const [a, b] = await Promise.all([outbox.add('a'), outbox.add('b')]);
    await eventually(() => calls).toEqual([...Array(3).fill(['a', a]), ['b', b]]);
  });

  it.each([
    ['the browser comes online', () => dispatchEvent(new Event('online'))],
    ['retry is called in another tab', (id) => createOutbox().retry(id)],
  ])('ends the wait when %s', async (_, action) => {
    const { send, call } = manualSend();
    const outbox = createOutbox(send, { retry: SLOWLY });
    const id = await outbox.add('a');
    (await call(0)).reject('offline');
    await eventually(() => outbox.items.value).toMatchObject([{ attempts: 1, failed: false }]);
    action(id);
    expect((await call(1)).id).toBe(id);
  });

  it.each([
    [{ maxAttempts: 3 }, 3],
    [{ when: (error) => error !== 'refused' }, 1],
  ])('keeps an item as failed, sends the rest, and sends it again on retry: %o', async (retry, attempts) => {
    const calls = [];
    let refused = 'a';
    const send = (item) => (calls.push(item), item === refused && Promise.reject('refused'));
    const [outbox, other] = [0, 1].map(() => createOutbox(send, { retry: { ...QUICKLY, ...retry } }));
    const [id] = await Promise.all([outbox.add('a'), outbox.add('b')]);
    for (const tab of [outbox, other]) {
      await eventually(() => tab.items.value).toEqual([{ id, item: 'a', attempts, failed: true }]);
    }
    expect(calls).toEqual([...Array(attempts).fill('a'), 'b']);

    refused = undefined;
    expect([await other.retry(id), await other.retry('unknown')]).toEqual([true, false]);
    await itemsOf(other).toEqual([]);
    expect(calls.at(-1)).toBe('a');
  });

  it("doesn't open the database again if when disposes the outbox", async () => {
    const hasDisposed = deferred();
    const outbox = createOutbox(throwing('logged out'), {
      retry: { when: () => hasDisposed.resolve(outbox.dispose()) },
    });
    const id = await outbox.add('a');
    await hasDisposed.promise;
    const open = vi.spyOn(indexedDB, 'open');
    await sleep(50);
    expect(open).not.toHaveBeenCalled();
    open.mockRestore();
    const next = createOutbox();
    await next.add('b');
    expect(next.items.value[0]).toEqual({ id, item: 'a', attempts: 0, failed: false });
  });

  it('reports a when that throws, and retries', async () => {
    const { send, call } = manualSend();
    await createOutbox(send, { retry: { ...QUICKLY, when: throwing('when') } }).add('a');
    (await call(0)).reject('down');
    await call(1);
    expect(await takeReports()).toEqual(['when']);
  });
});

describe('removing', () => {
  it.each(['remove', 'clear'])(
    'starts no send once %s has been called, even before it has finished',
    async (method) => {
      const { send, calls, call } = manualSend();
      const outbox = createOutbox(send);
      const [, id] = await Promise.all([outbox.add('a'), outbox.add('b')]);
      const removed = deferred();
      // The call comes while the sender checks that its next item is still stored.
      own(
        outbox.sent.subscribe(() => {
          const { transaction } = IDBDatabase.prototype;
          spyOn(IDBDatabase.prototype, 'transaction').mockImplementationOnce(function (...args) {
            removed.resolve(outbox[method](id));
            return transaction.apply(this, args);
          });
        }),
      );
      (await call(0)).resolve();
      await removed.promise;
      await outbox.add('c');
      await call(1);
      expect(calls.map(({ item }) => item)).toEqual(['a', 'c']);
    },
  );

  it('tells only one of two tabs that it has removed the item', async () => {
    const [id] = await storeEarlier('a');
    const tabs = [createOutbox(), createOutbox()];
    await Promise.all(tabs.map(({ ready }) => ready));
    expect((await Promise.all(tabs.map((tab) => tab.remove(id)))).sort()).toEqual([false, true]);
  });

  it('aborts the send of a removed item, and goes on without waiting for it', async () => {
    const { send, calls, call } = manualSend();
    const outbox = createOutbox(send);
    const log = logOf(outbox.sent);
    const [id] = await Promise.all([outbox.add('a'), outbox.add('b')]);
    await call(0);
    const other = createOutbox();
    expect([await other.remove(id), await other.remove(id)]).toEqual([true, false]);

    expect((await call(1)).item).toBe('b');
    calls[0].resolve();
    await outbox.add('c');
    expect([calls[0].signal.aborted, log]).toEqual([true, []]);
  });

  it('leaves nothing for the next user after clear, even if a send fails at that moment', async () => {
    const { send, calls, call } = manualSend();
    const outbox = createOutbox(send, { retry: QUICKLY });
    await Promise.all([outbox.add('a'), outbox.add('b')]);
    await call(0);
    const other = createOutbox(send);
    await itemsOf(other).toEqual(['a', 'b']);
    const clearing = other.clear();
    await Promise.resolve();
    calls[0].reject('down');
    await clearing;
    await itemsOf(outbox).toEqual([]);
    outbox.dispose();

    const before = calls.length;
    await other.add('next user');
    expect((await call(before)).item).toBe('next user');
    await itemsOf(createOutbox()).toEqual(['next user']);
  });

  it('keeps the queues of two names apart', async () => {
    await createOutbox().add("alice's");
    changeName();
    const { send, call } = manualSend();
    await createOutbox(send).add("bob's");
    expect((await call(0)).item).toBe("bob's");
  });
});

describe('storing', () => {
  it('refuses items beyond the limit, also when two tabs add at once', async () => {
    const tabs = [0, 1].map(() => createOutbox(never, { limit: 3 }));
    await Promise.all(tabs.map((tab) => tab.remove('connect')));
    const results = await Promise.allSettled(tabs.flatMap((tab) => [tab.add(1), tab.add(2)]));
    expect(results.filter(({ reason }) => reason)).toMatchObject([{ reason: { code: 'queue-full' } }]);
    for (const tab of tabs) await eventually(() => tab.items.value.length).toBe(3);
    await expect(tabs[0].add(3)).rejects.toThrow('its limit is 3 items');
  });

  it("refuses an item that can't be cloned or stored, and keeps those beside it", async () => {
    const outbox = createOutbox();
    // A compiled module can be cloned, but not stored.
    const module = new WebAssembly.Module(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
    const results = await Promise.allSettled(['a', () => {}, module, 'b'].map((item) => outbox.add(item)));
    expect(results.map(({ reason }) => reason?.name)).toEqual([undefined, 'TypeError', 'TabsError', undefined]);
    await itemsOf(outbox).toEqual(['a', 'b']);
  });

  it('opens a new connection when the browser has dropped the old one', async () => {
    const outbox = createOutbox();
    await outbox.add('a');
    const transaction = vi.spyOn(IDBDatabase.prototype, 'transaction');
    onTestFinished(() => transaction.mockRestore());
    await outbox.add('b');
    transaction.mock.contexts[0].close();
    await outbox.add('c');
    await itemsOf(outbox).toEqual(['a', 'b', 'c']);
  });

  it('starts over when its database is deleted', async () => {
    const { send, calls, call } = manualSend();
    const outbox = createOutbox(send);
    await outbox.add('a');
    await call(0);
    await deleteDB(`belfry/outbox/${name}`);
    await outbox.add('b');
    expect([(await call(1)).item, calls[0].signal.aborted]).toEqual(['b', true]);
  });

  it('gives a clear error for the database of a later version, and leaves it as it is', async () => {
    (await openDB(`belfry/outbox/${name}`, 2)).close();
    const error = await rejectionOf(createOutbox().add('a'));
    expect(error).toMatchObject({ code: 'storage', cause: { name: 'VersionError' } });
    await eventually(takeReports).toMatchObject([{ code: 'storage' }]);
  });

  it('ignores stray messages on its channel', async () => {
    const outbox = createOutbox();
    const log = logOf(outbox.sent);
    const channel = new BroadcastChannel(`belfry/1/outbox-notices/${name}`);
    const strays = [null, 'text', {}, { belfry: 1, type: 'sent' }, { belfry: 1, type: 'changed', keys: [null] }];
    for (const stray of [...strays, { belfry: 1, type: 'sent', id: 'last', item: 1 }]) channel.postMessage(stray);
    channel.close();
    await eventually(() => log).toEqual([{ id: 'last', item: 1, result: undefined }]);
  });
});
