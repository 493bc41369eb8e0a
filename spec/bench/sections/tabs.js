/* global app */
import { until } from '../../tabs/real/until.js';
import { inRealTabs } from '../real-tabs.js';
import { figure, printTable } from '../report.js';

const TURNS = 3;

/** Measures from the command that ends the leader to the next leader's connection at the server. */
async function handOver({ chat, join }) {
  const rows = [];
  let [leader] = await join(1);
  for (const fault of ['close', 'crash', 'freeze']) {
    const times = [];
    while (times.length < TURNS) {
      const [next] = await join(1);
      await until(() => chat.connections, 1);
      const { connected } = chat;
      const start = performance.now();
      await leader[fault]();
      await until(() => chat.connected, connected + 1);
      times.push(chat.connectedAt - start);
      leader = next;
    }
    rows.push([fault, figure(Math.min(...times)), figure(Math.max(...times))]);
  }
  printTable('ms until the next leader has connected', ['Fault', 'Best', 'Worst'], rows);
}

/** In a page: gives it both ways to send and to count messages. */
function prepare(name) {
  const { shareAcrossTabs, Subject } = app.modules;
  const [values, channel] = [new Subject(), new BroadcastChannel(name)];
  const shared = shareAcrossTabs(name, { open() {}, streams: { values: () => values }, calls: { ping() {} } });
  app.senders = { Belfry: (value) => values.next(value), bare: (value) => channel.postMessage(value) };
  app.listen = () => {
    const receive = ({ isLast }) => isLast && app.finish(Date.now());
    shared.streams.values().subscribe(receive);
    channel.onmessage = ({ data }) => receive(data);
    return shared.calls.ping();
  };
  return shared.calls.ping();
}

/** In a page: sends `count` messages, `perTask` in each task, and resolves to the time when it began. */
async function send({ way, count, perTask }) {
  const start = Date.now();
  const { port1, port2 } = new MessageChannel();
  for (let seq = 1; seq <= count; seq++) {
    app.senders[way]({ room: 'lobby', seq, text: 'A line of an ordinary length', isLast: seq === count });
    if (seq % perTask === 0) await new Promise((resolve) => ((port1.onmessage = resolve), port2.postMessage(0)));
  }
  return start;
}

async function throughput({ name, open }) {
  const tabs = [];
  while (tabs.length < 11) await tabs[tabs.push(await open()) - 1].run(prepare, name);
  const [leader, ...followers] = tabs;
  const inAll = (action) => Promise.all(followers.map((tab) => tab.run(action)));
  await inAll(() => app.listen());

  const count = 2000;
  const rows = [];
  for (const perTask of [1, count]) {
    const best = { Belfry: 0, bare: 0 };
    for (let turn = 0; turn < TURNS; turn++) {
      for (const way of Object.keys(best)) {
        await inAll(() => void (app.finished = new Promise((resolve) => (app.finish = resolve))));
        const start = await leader.run(send, { way, count, perTask });
        const end = Math.max(...(await inAll(() => app.finished)));
        best[way] = Math.max(best[way], (1000 * count) / (end - start));
      }
    }
    const pace = perTask === 1 ? 'one in each task' : 'all in one task';
    rows.push([pace, figure(best.Belfry), figure(best.bare), (best.Belfry / best.bare).toFixed(2)]);
  }
  printTable('Messages a second to each of 10 tabs', ['Sent', 'Belfry', 'BroadcastChannel', 'Ratio'], rows);
}

/** In a page: adds `count` items one after another while offline, and then lets them go. Gives µs for each item. */
async function fillAndDrain({ name, count }) {
  let goOnline;
  const online = new Promise((resolve) => (goOnline = resolve));
  const outbox = new app.modules.Outbox(`${name}-${count}`, () => online);
  const start = performance.now();
  for (let seq = 0; seq < count; seq++) await outbox.add({ seq, text: 'A line of an ordinary length' });
  const filled = performance.now();
  goOnline();
  await new Promise((resolve) => outbox.items.subscribe(({ length }) => length || resolve()));
  outbox.dispose();
  return [filled - start, performance.now() - filled].map((ms) => (1000 * ms) / count);
}

async function outbox({ name, open }) {
  const tab = await open();
  const [small, large] = [
    await tab.run(fillAndDrain, { name, count: 1000 }),
    await tab.run(fillAndDrain, { name, count: 10_000 }),
  ];
  printTable(
    'µs for each item of an outbox',
    ['What', 'Of 1,000', 'Of 10,000', 'Growth'],
    ['add', 'drain'].map((what, at) => [
      what,
      figure(small[at]),
      figure(large[at]),
      (large[at] / small[at]).toFixed(2),
    ]),
  );
}

const measures = { 'hand-over between tabs': handOver, 'messages to tabs': throughput, 'outbox add and drain': outbox };

export default inRealTabs(measures);
