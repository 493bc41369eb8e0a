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

/** In a page: counts the server's ticks, with a Socket.IO client of its own or through a shared hub. */
function countTicks({ name, isShared }) {
  const { fromSocketIo, io, shareAcrossTabs } = app.modules;
  const options = { forceNew: true, transports: ['websocket'] };
  const count = () => app.ticks++;
  app.ticks = 0;
  if (!isShared) return void io(options).on('tick', count);
  const open = () => fromSocketIo(io({ ...options, autoConnect: false }));
  const shared = shareAcrossTabs(name, { open, streams: { ticks: ({ source }) => source.event('tick') } });
  shared.streams.ticks().subscribe(count);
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

/** Gives the processor time that the connected tab's main thread takes for each message, in µs. */
async function timeMessages({ chat, io, name, open }, tabCount, isShared) {
  const tabs = [];
  while (tabs.length < tabCount) {
    await tabs[tabs.push(await open()) - 1].run(countTicks, { name, isShared });
    await until(() => chat.connections, 1);
  }
  await until(async () => (io.emit('tick'), (await readAll(tabs, 'ticks')).every(Boolean)));
  await sleep(200);
  await tabs[0].send('Performance.enable');
  const threadTime = async () =>
    (await tabs[0].send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ThreadTime').value;
  await sendTicks(io, tabs, RATE);
  const before = await threadTime();
  await sendTicks(io, tabs, 3 * RATE);
  const seconds = (await threadTime()) - before;
  for (const tab of tabs.reverse()) await tab.close();
  await until(() => chat.connections, 0);
  return (1e6 * seconds) / (3 * RATE);
}

async function mainThread(context) {
  const [bare, leader] = [[], []];
  while (bare.length < TURNS) {
    bare.push(await timeMessages(context, 1, false));
    leader.push(await timeMessages(context, 3, true));
  }
  const [ours, theirs] = [leader, bare].map((times) => times.sort((a, b) => a - b)[TURNS >> 1]);
  printTable(
    'µs of the main thread for each of 1,500 messages a second',
    ['The leader of 3 tabs', 'A bare Socket.IO client', 'Ratio'],
    [[figure(ours), figure(theirs), (ours / theirs).toFixed(2)]],
  );
}

export default inRealTabs({ 'hand-over with many streams': handOver, "the leader's main thread": mainThread });
