// What sharing costs when there are many streams, or many messages.
/* global app */
import { setTimeout as sleep } from 'node:timers/promises';
import { readAll } from '../../tabs/real/scenario.js';
import { until } from '../../tabs/real/until.js';
import { figure, printTable } from '../report.js';
import { inRealTabs } from '../real-tabs.js';

const TURNS = 3;

/** In a page: subscribes to `count` streams, each of which emits once under every leader. */
function subscribeToMany({ name, count, prefix }) {
  const { Property, shareAcrossTabs } = app.modules;
  app.opens = app.values = 0;
  const shared = shareAcrossTabs(name, { open: () => app.opens++, streams: { row: (_, id) => new Property(id) } });
  const onValue = () => ++app.values % count || (app.doneAt = Date.now());
  for (let id = 0; id < count; id++) shared.streams.row(`${prefix}${id}`).subscribe(onValue);
}

/** Measures from closing the leader until every other tab has a value of each of its streams from the next. */
async function timeHandOver({ name, open }, tabCount, count, areDistinct) {
  const tabs = [];
  while (tabs.length < tabCount) {
    const tab = await open();
    await tab.run(subscribeToMany, { name, count, prefix: areDistinct ? `${tabs.length}:` : '' });
    await until(() => tab.run(() => app.values), count);
    tabs.push(tab);
  }
  const start = Date.now();
  await tabs.shift().close();
  // Asking the tabs sooner would take processor time from them.
  await sleep(1000);
  await until(async () => (await readAll(tabs, 'values')).every((values) => values >= 2 * count));
  const ms = Math.max(...(await readAll(tabs, 'doneAt'))) - start;
  const leaders = (await readAll(tabs, 'opens')).reduce((sum, opens) => sum + opens);
  for (const tab of tabs) await tab.close();
  return { ms, leaders };
}

async function handOver(context) {
  const rows = [];
  for (const areDistinct of [false, true]) {
    let base;
    for (const tabCount of [3, 12]) {
      const runs = [];
      while (runs.length < TURNS) {
        const name = [context.name, rows.length, runs.length].join('-');
        runs.push(await timeHandOver({ ...context, name }, tabCount, 500, areDistinct));
      }
      const best = Math.min(...runs.map(({ ms }) => ms));
      const leaders = Math.max(...runs.map(({ leaders }) => leaders));
      const streams = areDistinct ? 'different in each tab' : 'the same in all tabs';
      rows.push([streams, `${tabCount}`, figure(best), (best / (base ??= best)).toFixed(1), `${leaders}`]);
    }
  }
  printTable('Hand-over with 500 streams in each tab', ['Streams', 'Tabs', 'ms', 'Growth', 'New leaders'], rows);
}

const RATE = 1500;

/** In a page: counts the server's ticks with a Socket.IO client, a hub, or a hub that tabs share. */
function countTicks({ name, way }) {
  const { fromSocketIo, io, shareAcrossTabs } = app.modules;
  const options = { forceNew: true, transports: ['websocket'] };
  const count = () => app.ticks++;
  const open = () => fromSocketIo(io({ ...options, autoConnect: false }));
  const streams = { ticks: ({ source }) => source.event('tick') };
  app.ticks = 0;
  if (way === 'client') io(options).on('tick', count);
  else if (way === 'hub') open().event('tick').subscribe(count);
  else shareAcrossTabs(name, { open, streams }).streams.ticks().subscribe(count);
}

/** Sends `count` ticks at an even rate, and waits until every tab has them. */
async function sendTicks(io, tabs, count) {
  for (const tab of tabs) await tab.run(() => (app.ticks = 0));
  for (let seq = 0, start = performance.now(); seq < count; await sleep(1)) {
    const due = Math.min(count, ((performance.now() - start) * RATE) / 1000);
    while (seq < due) io.emit('tick', { room: 'lobby', seq: ++seq, text: 'A line of an ordinary length' });
  }
  await until(async () => (await readAll(tabs, 'ticks')).every((ticks) => ticks === count));
}

/** The processor time that a tab's main thread has taken, in µs. */
async function threadTime(tab) {
  const { metrics } = await tab.send('Performance.getMetrics');
  return 1e6 * metrics.find(({ name }) => name === 'ThreadTime').value;
}

/** All tabs get the same ticks at the same time, so that the machine's load affects them alike. */
async function mainThread({ io, name, open }) {
  const ways = {
    'a bare Socket.IO client': 'client',
    'a hub of its own': 'hub',
    'the leader of 3': 'shared',
    'a hidden follower': 'shared',
    'the visible follower': 'shared',
  };
  const tabs = [];
  for (const way of Object.values(ways)) {
    const tab = tabs[tabs.push(await open()) - 1];
    await tab.send('Performance.enable');
    await tab.run(countTicks, { name, way });
    await until(() => (io.emit('tick'), tab.run(() => app.ticks > 0)));
  }
  await sleep(500);
  // The first ticks let the code be optimised.
  await sendTicks(io, tabs, 4 * RATE);
  const count = 10 * RATE;
  const before = await Promise.all(tabs.map(threadTime));
  await sendTicks(io, tabs, count);
  const times = (await Promise.all(tabs.map(threadTime))).map((time, index) => (time - before[index]) / count);
  printTable(
    "A tab's main thread, with 1,500 messages a second",
    ['Tab', 'µs for each message', 'Ratio'],
    Object.keys(ways).map((label, index) => [label, figure(times[index]), (times[index] / times[0]).toFixed(2)]),
  );
}

export default inRealTabs({ 'hand-over with many streams': handOver, "the leader's main thread": mainThread });
