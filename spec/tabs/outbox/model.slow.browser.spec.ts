import fc from 'fast-check';
import { expect, it } from 'vitest';
import { logOf, sleep } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { createOutbox, inDatabase, QUICKLY, spyOn } from './support';

const sample = (arbitrary, seed, numRuns) => fc.sample(fc.noBias(arbitrary), { seed, numRuns });
const ACTIONS = ['add', 'add', 'add', 'add', 'remove', 'retry', 'reload'];

/** Makes one transaction in six fail: with its connection, by an abort, or with a full quota. */
function breakTransactions(seed) {
  const dice = sample(fc.nat(17), seed, 5000);
  const { commit } = IDBTransaction.prototype;
  return spyOn(IDBTransaction.prototype, 'commit').mockImplementation(function () {
    const die = dice.pop();
    if (die > 2 || (die === 2 && this.mode === 'readonly')) return commit.call(this);
    if (die === 0) this.db.close();
    this.abort();
    if (die === 2) throw new DOMException('Full', 'QuotaExceededError');
  });
}

it.each([1, 2, 3, 4])('delivers what was added and not removed, through failing storage: seed %i', async (seed) => {
  const faults = breakTransactions(seed);
  const outcomes = sample(fc.nat(3), seed, 5000);
  const [added, removed, delivered] = [new Set(), new Set(), new Set()];
  const [sentAfterRemoval, sentLogs] = [[], []];

  function openTab() {
    const removedHere = new Set();
    async function send(item, { id }) {
      if (removedHere.has(id)) sentAfterRemoval.push(id);
      const outcome = outcomes.pop();
      await sleep(outcome);
      if (item === 'refused' || !outcome) throw item;
      delivered.add(id);
    }
    const outbox = createOutbox(send, { retry: { ...QUICKLY, when: (error) => error !== 'refused' } });
    sentLogs.push(logOf(outbox.sent));
    return { outbox, removedHere };
  }

  const tabs = [openTab(), openTab(), openTab()];
  const calls = [];
  const step = fc.record({ action: fc.constantFrom(...ACTIONS), tab: fc.nat(2), number: fc.nat(9) });
  for (const { action, tab, number } of sample(step, seed, 80)) {
    const { outbox, removedHere } = tabs[tab];
    const id = outbox.items.value[number % 3]?.id ?? 'unknown';
    let call;
    if (action === 'add') call = outbox.add(number ? 'fine' : 'refused').then((id) => number && added.add(id));
    if (action === 'retry') call = outbox.retry(id);
    if (action === 'remove') call = outbox.remove(id).then(() => (removed.add(id), removedHere.add(id)));
    if (action === 'reload') [tabs[tab]] = [openTab(), outbox.dispose()];
    calls.push(call?.catch((error) => expect(error.code).toBe('storage')));
    await sleep(number * 2);
  }
  await Promise.all(calls);
  faults.mockRestore();

  // A tab's waits between repairs have grown with its failures.
  const settled = (read) => expect.poll(read, { timeout: 60_000 });
  await settled(() => [...added].filter((id) => !delivered.has(id) && !removed.has(id))).toEqual([]);
  await settled(async () => {
    const stored = await inDatabase((database) => database.getAll('items'));
    const expected = JSON.stringify(stored.map(({ id }) => [id, 'refused', true]));
    const shown = tabs.map(({ outbox }) => outbox.items.value.map(({ id, item, failed }) => [id, item, failed]));
    return shown.filter((items) => JSON.stringify(items) !== expected);
  }).toEqual([]);

  expect([added.size > 20, sentAfterRemoval]).toEqual([true, []]);
  for (const log of sentLogs) {
    const ids = log.flatMap(({ id }) => id ?? []);
    expect(ids).toEqual([...new Set(ids)].filter((id) => delivered.has(id)));
  }
  for (const { code } of await takeReports()) expect(code).toBe('storage');
});
