// Tabs of the released build beside those of today's, as after an app's update.
/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { hasRelease } from '../bundle.js';
import { read, readAll, roleOf, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

const OLD = { released: true };

const watchJoined = (tab) =>
  tab.run(() => void app.modules.joined(app.chat.streams.room('lobby')).subscribe((value) => (app.joined = value)));

/** The lead passes along tabs of these builds, while all of them read the chat and use one outbox. */
const sideBySide = (builds) => async (context) => {
  const { chat, join, openOutbox } = context;
  const tabs = [];
  for (const build of builds) tabs.push(...(await join(1, { kind: 'hub', ...build })));
  for (const tab of tabs) {
    await openOutbox(tab);
    await tab.run(() => void app.outbox.sent.subscribe(({ item }) => app.events.push(item)));
    // Once an item has been sent, the first tab is known to be the sender.
    await tab.run(() => app.outbox.add('hello'));
    await until(async () => (await read(tab, 'events')).includes('hello'));
  }
  await until(() => chat.said.length, tabs.length);

  for (let turn = 1; tabs.length > 1; turn++) {
    await until(() => roleOf(tabs[0]), 'leader');
    chat.publish(2);
    await untilAll(tabs, 'lines', numbers(1, 2 * turn));
    const texts = tabs.map((_, index) => `${turn}.${index}`);
    for (const [index, tab] of tabs.entries()) await tab.run((text) => app.outbox.add(text), texts[index]);
    for (const tab of tabs) {
      await until(async () => (await read(tab, 'events')).filter((text) => text.startsWith(`${turn}.`)), texts);
      await until(() => tab.run(() => app.outbox.items.value), []);
    }
    equal(
      chat.said.map(({ text }) => text).filter((text) => text.startsWith(`${turn}.`)),
      texts,
    );
    equal([chat.connected, (await readAll(tabs, 'errors')).flat()], [turn, []]);
    await tabs.shift().close();
  }
};

const scenarios = {
  'the released build leads first': sideBySide([OLD, {}, OLD, {}]),
  'the released build follows first': sideBySide([{}, OLD, {}, OLD]),

  async 'the released build stays the leader through a timeout, until a tab watches joined'({ chat, join }) {
    const [old] = await join(1, OLD);
    const tabs = await join(2);
    const code = await tabs[0].run(() =>
      app.chat
        .with({ timeout: 20 })
        .calls.never()
        .catch(({ code }) => code),
    );
    await tabs[0].run(() => app.chat.calls.say('id', 'text'));
    const isJoined = await tabs[0].run(() => app.modules.joined(app.chat.streams.room('lobby')).value);
    equal([code, isJoined, await roleOf(old)], ['request-timeout', false, 'leader']);

    chat.publish();
    await Promise.all(tabs.map(watchJoined));
    await untilAll(tabs, 'joined', true);
    chat.publish();
    await untilAll([old, ...tabs], 'lines', [1, 2]);
    await until(() => chat.connections, 1);
    equal([await roleOf(old), await read(old, 'errors')], ['follower', []]);
  },

  async "the released build's streams go on while joined changes in today's leader"({ chat, io, join }) {
    const [tab] = await join(1, { kind: 'hub' });
    const [old] = await join(1, { kind: 'hub', ...OLD });
    await watchJoined(tab);
    chat.publish();
    await untilAll([tab, old], 'lines', [1]);
    for (const peer of io.sockets.sockets.values()) peer.conn.close();
    await until(() => chat.connected, 2);
    await until(() => read(tab, 'joined'));
    chat.publish();
    await untilAll([tab, old], 'lines', [1, 2]);
    equal(await read(old, 'errors'), []);
  },

  async 'an outbox that the released build stored is sent whole'({ chat, origin, open, join, openOutbox }) {
    const old = await open(origin, '/released');
    await openOutbox(old, { offline: true });
    const texts = numbers(1, 20).map(String);
    const ids = await old.run((texts) => Promise.all(texts.map((text) => app.outbox.add(text))), texts);
    await old.close();
    await openOutbox((await join(1))[0]);
    await until(
      () => chat.said,
      ids.map((id, index) => ({ id, text: texts[index] })),
    );
  },
};

const canRun = hasRelease();
if (!canRun) console.warn("Skipping the scenarios with the released build: this clone doesn't have its commit.");
export default canRun ? scenarios : {};
