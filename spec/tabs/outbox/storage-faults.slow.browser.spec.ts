import { deleteDB, openDB } from 'idb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { logOf, own, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { eventually, rejectionOf } from '../support';
import { createOutbox, inDatabase, itemsOf, manualSend, name, QUICKLY, spyOn, storeEarlier } from './support';

const failWrites = (method, error) =>
  spyOn(IDBObjectStore.prototype, method).mockImplementation(throwing(new DOMException('No', error)));

/** Makes every request fail that would read one of the items with these keys. */
function failReads(keys, error) {
  const { getAll } = IDBObjectStore.prototype;
  return spyOn(IDBObjectStore.prototype, 'getAll').mockImplementation(function (range) {
    if (this.name === 'items' && keys.some((key) => range.includes(key))) throw new DOMException('No', error);
    return getAll.call(this, range);
  });
}

describe.each(['QuotaExceededError', 'UnknownError'])('a write that fails with %s', (error) => {
  const reported = [{ code: 'storage', cause: { name: error } }];

  it("doesn't hold up the items behind a failed one, which is recorded once writing works again", async () => {
    const [id] = await storeEarlier('refused', 'b', 'c');
    const put = failWrites('put', error);
    const calls = [];
    const send = (item) => (calls.push(item), item === 'refused' && Promise.reject('no'));
    const outbox = createOutbox(send, { retry: { ...QUICKLY, maxAttempts: 3 } });
    const failed = [{ id, item: 'refused', attempts: 3, failed: true }];
    await eventually(() => outbox.items.value).toEqual(failed);
    expect(calls).toEqual(['refused', 'refused', 'refused', 'b', 'c']);
    expect(await takeReports()).toMatchObject(reported);

    const other = createOutbox();
    put.mockRestore();
    await eventually(() => other.items.value).toEqual(failed);
    expect(await inDatabase((database) => database.getAll('attempts'))).toEqual([
      { key: 1, attempts: 3, failed: true },
    ]);
  });

  it.each(['the sender', 'another tab'])('lets %s retry an item whose failure was never stored', async (who) => {
    const { send, call } = manualSend();
    const outbox = createOutbox(send, { retry: { maxAttempts: 1 } });
    const id = await outbox.add('a');
    const put = failWrites('put', error);
    (await call(0)).reject('no');
    await eventually(() => outbox.items.value).toMatchObject([{ failed: true }]);
    put.mockRestore();
    await (who === 'the sender' ? outbox : createOutbox()).retry(id);
    expect((await call(1)).id).toBe(id);
    expect(await takeReports()).toMatchObject(reported);
  });

  it('shows the same in both tabs after a retry that failed too', async () => {
    await storeEarlier('a');
    const put = failWrites('put', error);
    const send = throwing('no');
    const sender = createOutbox(send, { retry: { maxAttempts: 1 } });
    await eventually(() => sender.items.value).toMatchObject([{ failed: true }]);
    const other = createOutbox();
    await expect(other.retry(sender.items.value[0].id)).rejects.toMatchObject(reported[0]);
    put.mockRestore();
    await eventually(() => other.items.value).toMatchObject([{ failed: true }]);
    expect(await takeReports()).toMatchObject(reported);
  });

  it("sends each item once though it can't be deleted, and raises sent when it has been", async () => {
    await storeEarlier('a', 'b');
    const remove = failWrites('delete', error);
    const calls = [];
    const tabs = [0, 1].map(() => createOutbox((item) => calls.push(item)));
    const logs = tabs.map((tab) => logOf(tab.sent));
    await tabs[1].add('c');
    await eventually(() => calls).toEqual(['a', 'b', 'c']);

    remove.mockRestore();
    for (const log of logs) await eventually(() => log.map(({ item }) => item).sort()).toEqual(['a', 'b', 'c']);
    expect([calls.length, tabs[0].items.value, tabs[1].items.value]).toEqual([3, [], []]);
    expect(await takeReports()).toMatchObject(reported);
  });

  it('rejects remove, and the item is then sent after all', async () => {
    const { send, call } = manualSend();
    const outbox = createOutbox(send);
    const id = await outbox.add('a');
    await call(0);
    failWrites('delete', error);
    expect(await rejectionOf(outbox.remove(id))).toMatchObject(reported[0]);
    expect((await call(1)).id).toBe(id);
  });
});

describe("an item that can't be read", () => {
  const skipped = { code: 'storage', message: expect.stringContaining("can't be read, and is skipped") };

  it.each([[[1]], [[3]], [[5]], [[2, 3]], [[1, 2, 3, 4, 5]]])('is reported and passed over: %j', async (keys) => {
    await storeEarlier(1, 2, 3, 4, 5);
    failReads(keys, 'UnknownError');
    const { send, call } = manualSend();
    const outbox = createOutbox(send);
    await outbox.add(6);
    const readable = [1, 2, 3, 4, 5, 6].filter((item) => !keys.includes(item));
    expect(outbox.items.value.map(({ item }) => item)).toEqual(readable);
    for (const [index, item] of readable.entries()) {
      expect((await call(index)).item).toBe(item);
      (await call(index)).resolve();
    }
    await itemsOf(outbox).toEqual([]);
    expect(await takeReports()).toMatchObject(keys.map(() => skipped));
    expect(await inDatabase((database) => database.getAllKeys('items'))).toEqual(keys);
  });

  it('is passed over when another tab adds it later', async () => {
    const outbox = createOutbox();
    await outbox.add('a');
    await inDatabase((database) => database.add('items', { damaged: true }));
    await outbox.add('c');
    expect(outbox.items.value.map(({ item }) => item)).toEqual(['a', 'c']);
    expect(await takeReports()).toMatchObject([skipped]);

    await outbox.clear();
    expect(await inDatabase((database) => database.count('items'))).toBe(0);
  });

  it('is sent by a later page that can read it', async () => {
    await storeEarlier('a');
    const getAll = failReads([1], 'UnknownError');
    const first = createOutbox();
    await first.ready;
    first.dispose();
    getAll.mockRestore();
    const { send, call } = manualSend();
    createOutbox(send);
    expect((await call(0)).item).toBe('a');
    expect(await takeReports()).toMatchObject([skipped]);
  });
});

describe('a read that fails', () => {
  it('is reported in a tab that only watches, which catches up afterwards', async () => {
    const { send, call } = manualSend();
    await createOutbox(send).add('a');
    await call(0);
    const open = spyOn(indexedDB, 'open').mockImplementation(throwing(new DOMException('No', 'UnknownError')));
    const watcher = createOutbox();
    await eventually(takeReports).toMatchObject([{ code: 'storage' }]);
    open.mockRestore();
    await itemsOf(watcher).toEqual(['a']);
  });

  it('stops the sender only until storage works again', async () => {
    await storeEarlier('a');
    const transaction = spyOn(IDBDatabase.prototype, 'transaction').mockImplementation(throwing(new Error('Broken')));
    const { send, call } = manualSend();
    createOutbox(send);
    await eventually(takeReports).toMatchObject([{ code: 'storage' }]);
    transaction.mockRestore();
    expect((await call(0)).item).toBe('a');
  });
});

describe('a database that another script has opened first', () => {
  it('works for several tabs at once, and stays at version 1', async () => {
    await inDatabase(() => {});
    const tabs = [0, 1, 2, 3].map(() => createOutbox());
    await Promise.all(tabs.map((tab, index) => tab.add(index)));
    for (const tab of tabs)
      await eventually(() => tab.items.value.map(({ item }) => item).sort()).toEqual([0, 1, 2, 3]);
    expect(await inDatabase(async (database) => [database.version, await database.count('items')])).toEqual([1, 4]);
  });

  it('rejects add while that script keeps it open, and works once it is closed', async () => {
    let isBlocking = false;
    const other = await openDB(`belfry/outbox/${name}`, undefined, { blocking: () => (isBlocking = true) });
    own(() => other.close());
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => vi.useRealTimers());
    const outbox = createOutbox();
    let error;
    outbox.add('a').catch((reason) => (error = reason));
    await eventually(() => isBlocking).toBe(true);
    await eventually(() => (vi.advanceTimersByTime(5000), error)).toMatchObject({ code: 'storage' });
    expect(error.message).toContain('blocking its deletion');
    vi.useRealTimers();

    other.close();
    await outbox.add('b');
    await itemsOf(outbox).toEqual(['b']);
    expect(await takeReports()).toMatchObject([{ code: 'storage' }]);
  });

  it('is left as it is if it has stores of its own', async () => {
    const upgrade = (database) => database.createObjectStore('theirs').put('value', 'key');
    (await openDB(`belfry/outbox/${name}`, 1, { upgrade })).close();
    expect(await rejectionOf(createOutbox().add('a'))).toMatchObject({ code: 'storage' });
    expect(await inDatabase((database) => database.get('theirs', 'key'))).toBe('value');
    await eventually(takeReports).toMatchObject([{ code: 'storage' }]);
  });
});

it('leaves no connection open after disposal, whatever was under way', async () => {
  const open = spyOn(indexedDB, 'open');
  const outbox = createOutbox(() => {});
  own(outbox.sent.subscribe(() => (outbox.add('c'), outbox.dispose())));
  await Promise.all([outbox.add('a'), outbox.add('b')]);
  const isClosed = ({ value }) => {
    try {
      return !value.result.transaction('items');
    } catch {
      return true;
    }
  };
  await eventually(() => open.mock.results.map(isClosed)).toEqual([true]);
  await deleteDB(`belfry/outbox/${name}`);
  expect(open).toHaveBeenCalledOnce();
});
