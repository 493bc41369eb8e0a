/* global app */
import { deepStrictEqual as equal, ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { read, readAll, roleOf } from '../scenario.js';
import { numbers, until } from '../until.js';

const KINDS = ['close', 'crash', 'navigate', 'freeze', 'hang'];
const OPTIONS = { takeOverAfter: 1000 };

/** Every kind comes up equally often, and two faults in three strike the leader. */
function plan(seed, count) {
  const kinds = numbers(1, count).map((number) => KINDS[number % KINDS.length]);
  const [order] = fc.sample(fc.shuffledSubarray(kinds, { minLength: count }), { seed, numRuns: 1 });
  const details = fc.noBias(fc.record({ target: fc.nat(14), delay: fc.nat(100) }));
  return fc.sample(details, { seed, numRuns: count }).map((detail, index) => ({ kind: order[index], ...detail }));
}

/** Five tabs chat while faults strike them. Lines keep coming, and items are being sent at every fault. */
const underFaults = (seed, count) => async (context) => {
  const { chat, join, openOutbox } = context;
  const added = [];
  /** The tabs that have been frozen, and so may have gaps. */
  const slept = new Set();

  async function openTab() {
    const [tab] = await join(1, OPTIONS);
    await openOutbox(tab, OPTIONS);
    return tab;
  }

  async function checkLines(tab) {
    const [lines, errors] = await tab.run(() => [app.lines, app.errors]);
    if (!slept.has(tab)) return equal([lines, errors], [lines.map((_, index) => lines[0] + index), []]);
    const steps = lines.slice(1).map((line, index) => line - lines[index]);
    ok(Math.min(...steps) >= 1, 'A tab that was frozen got a line twice or out of order');
    ok(steps.filter((step) => step > 1).length <= errors.length, 'A tab that was frozen has a gap without an error');
    equal(new Set(['gap', ...errors]), new Set(['gap']));
  }

  async function catchUp(tabs) {
    const line = chat.count + 1;
    await until(async () => (await readAll(tabs, 'lines')).every((lines) => lines.at(-1) >= line));
  }

  const tabs = [];
  while (tabs.length < 5) tabs.push(await openTab());
  equal([chat.connections, chat.connected], [1, 1]);
  const publisher = setInterval(chat.publish, 20);
  try {
    for (const { kind, target, delay } of plan(seed, count)) {
      await until(async () => (await Promise.all(tabs.map(roleOf))).filter((role) => role === 'leader').length, 1);
      const index = target < 5 ? target : (await Promise.all(tabs.map(roleOf))).indexOf('leader');
      const victim = tabs.at(index);
      await sleep(delay);
      await checkLines(victim);
      const texts = numbers(added.length + 1, added.length + 8);
      const ids = await tabs[target % 5].run((texts) => Promise.all(texts.map((text) => app.outbox.add(text))), texts);
      added.push(...ids.map((id, offset) => ({ id, text: texts[offset] })));

      await (kind === 'hang' ? victim.run(() => app.hang(2000)) : victim[kind]());
      await catchUp(tabs.filter((tab) => tab !== victim));
      if (kind === 'freeze') {
        await until(async () => (await read(victim, 'events')).includes('freeze'));
        await victim.run(() => app.events.splice(0));
        slept.add(victim);
        await victim.resume();
      } else if (kind !== 'hang') {
        tabs[tabs.indexOf(victim)] = await openTab();
        await victim.close().catch(() => {});
      }
      await catchUp(tabs);
      await until(() => chat.connections, 1);
    }
  } finally {
    clearInterval(publisher);
  }

  for (const tab of tabs) {
    await until(() => tab.run(() => [app.lines.at(-1), app.outbox.items.value]), [chat.count, []]);
    await checkLines(tab);
  }
  // An item may arrive again, but with the same id. First arrivals are in order.
  equal([...new Set(chat.said.map((each) => JSON.stringify(each)))].map(JSON.parse), added);
  return `${chat.count} lines, ${added.length} items (${chat.said.length - added.length} repeats), ${chat.connected} leaders`;
};

const { SEED = 1 } = process.env;
export default { [`50 faults, seed ${SEED}`]: underFaults(Number(SEED), 50) };
