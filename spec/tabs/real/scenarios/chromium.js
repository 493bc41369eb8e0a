// The scenarios that need Chromium: tabs in processes of their own, which can crash, freeze and hang one by one.
/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { freeze, goBack, read, readAll, roleOf, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

/** Where a scenario uses this, a change of leader can't be due to the timeout. */
const NEVER = { takeOverAfter: 600_000 };
const SOON = { takeOverAfter: 1000 };

const withoutRepeats = (values) => values.filter((value, index) => value !== values[index - 1]);

/** Pauses a tab in the debugger, until the returned function is called. Chromium drops its messages. */
async function pause(tab) {
  await tab.send('Debugger.enable');
  // The reply comes only once the tab has resumed.
  const paused = tab.send('Runtime.evaluate', { expression: 'debugger' });
  paused.catch(() => {});
  await tab.send('Debugger.setBreakpointsActive', { active: true });
  return () => Promise.all([paused, tab.send('Debugger.disable')]);
}

export default {
  async 'a crashed leader is replaced'({ chat, join }) {
    const [leader, ...rest] = await join(3, NEVER);
    chat.publish(3);
    await untilAll(rest, 'lines', numbers(1, 3));
    await leader.crash();
    await until(() => roleOf(rest[0]), 'leader');
    chat.publish(3);
    await untilAll(rest, 'lines', numbers(1, 6));
  },

  async 'a frozen leader is replaced, a frozen follower is passed over, and both learn of their gap'({ chat, join }) {
    const [leader, next, awake] = await join(3, NEVER);
    chat.publish();
    await untilAll([leader, next, awake], 'lines', [1]);
    await freeze(next);
    await freeze(leader);
    chat.publish(2);
    await until(() => read(awake, 'lines'), [1, 2, 3]);

    await Promise.all([leader.resume(), next.resume()]);
    await untilAll([leader, next], 'errors', ['gap']);
    chat.publish();
    await untilAll([leader, next], 'lines', [1, 4]);
    equal([await read(awake, 'roles'), chat.connected], [['idle', 'follower', 'leader'], 2]);
  },

  async 'a leader that is frozen without notice is replaced, although it still handles messages'({ open, join, name }) {
    const leader = await open();
    await leader.run(() => addEventListener('freeze', (event) => event.stopImmediatePropagation(), true));
    await leader.run((name) => app.join({ name }), name);
    const [follower] = await join(1, SOON);
    await freeze(leader);
    await until(() => roleOf(follower), 'leader');
  },

  // Chromium never promises to keep a page. It evicts about one in ten, mostly before it has learnt that the page
  // released its locks. A lock or a channel that Belfry left open would evict the page in every try.
  async 'pages enter the back-forward cache, stay there through traffic, and rejoin'(context) {
    const { chat, join, openOutbox } = context;
    const [leader, next, awake] = await join(3, NEVER);
    for (const tab of [leader, next, awake]) await openOutbox(tab, NEVER);
    await leader.run(() => app.outbox.add('before'));
    await until(() => leader.run(() => app.outbox.items.value), []);
    await next.navigate();
    await leader.navigate();
    await until(() => roleOf(awake), 'leader');
    chat.publish();
    await awake.run(() => app.outbox.add('meanwhile'));
    await until(() => [chat.said.length, chat.connections], [2, 1]);
    await until(() => read(awake, 'lines'), [1]);

    for (const tab of [leader, next]) {
      await goBack(tab);
      await until(() => read(tab, 'events'), ['freeze', 'restored']);
      await until(() => read(tab, 'errors'), ['gap']);
    }
    chat.publish();
    await untilAll([leader, next], 'lines', [2]);
  },

  async 'one tab replaces a hung leader, whose later values reach nobody, and it stays replaced'({ join }) {
    const tabs = await join(4, { kind: 'timer', ...SOON });
    await until(async () => (await readAll(tabs, 'lines')).every((lines) => lines.length));
    await tabs[0].run(() => app.hang(4000));
    await until(() => read(tabs[0], 'roles'), ['idle', 'leader', 'follower']);
    await sleep(2500);

    const roles = await readAll(tabs, 'roles');
    const leaders = roles.slice(1).filter((list) => list.includes('leader'));
    equal([roles[0], leaders], [['idle', 'leader', 'follower'], [['idle', 'follower', 'leader']]]);
    for (const lines of await readAll(tabs, 'lines')) equal(withoutRepeats(lines), [1, roles.indexOf(leaders[0]) + 1]);
  },

  async 'a hung leader gets every line once itself, and its caller a rejection'({ chat, join }) {
    const tabs = await join(2, SOON);
    chat.publish();
    await untilAll(tabs, 'lines', [1]);
    await tabs[0].run(() => app.hang(3000));
    await sleep(200);
    chat.publish(3);
    equal(await tabs[1].run(() => app.chat.calls.never().catch(({ code }) => code)), 'leader-lost');
    await until(() => read(tabs[1], 'lines'), numbers(1, 4));
    await until(() => chat.connections, 1);
    chat.publish();
    await untilAll(tabs, 'lines', numbers(1, 5));
    equal(await readAll(tabs, 'errors'), [[], []]);
  },

  async 'a call that a paused leader never received still runs, once'({ chat, join }) {
    const [leader, follower] = await join(2, NEVER);
    const resume = await pause(leader);
    await follower.run(() => void (app.result = app.chat.calls.say('id', 'text')));
    await sleep(300);
    await resume();
    await follower.run(() => app.result);
    equal(chat.said, [{ id: 'id', text: 'text' }]);
  },

  async 'a leader that is paused briefly keeps the lead'({ chat, join }) {
    const tabs = await join(2, NEVER);
    const resume = await pause(tabs[0]);
    chat.publish(2);
    await sleep(1500);
    await resume();
    await sleep(1500);
    await untilAll(tabs, 'lines', [1, 2]);
    equal([await read(tabs[0], 'roles'), chat.connected], [['idle', 'leader'], 1]);
  },

  async 'a paused follower gets the lines or a gap error, even if no more lines come'({ chat, join }) {
    const [leader, follower] = await join(2);
    chat.publish();
    await untilAll([leader, follower], 'lines', [1]);
    const resume = await pause(follower);
    chat.publish();
    await until(() => read(leader, 'lines'), [1, 2]);
    await sleep(300);
    await resume();
    await until(() => follower.run(() => app.lines.length === 2 || app.errors[0] === 'gap'));
  },

  async 'the values of a leader that was paused and replaced reach nobody'({ join }) {
    const tabs = await join(2, { kind: 'timer', ...SOON });
    const resume = await pause(tabs[0]);
    await until(() => roleOf(tabs[1]), 'leader');
    // `read` awaits its result, which a paused tab can't do.
    const countIn = async (tab) =>
      (await tab.send('Runtime.evaluate', { expression: 'app.lines.length' })).result.value;
    const before = await Promise.all(tabs.map(countIn));
    await resume();
    await until(async () => (await read(tabs[0], 'lines')).at(-1), 2);
    const after = (await readAll(tabs, 'lines')).map((lines, index) => lines.slice(before[index]));
    equal(after.map(withoutRepeats), [[2], [2]]);
  },

  async "a hung follower doesn't take the lead when it wakes"({ join }) {
    const tabs = await join(2, SOON);
    await tabs[1].run(() => app.hang(2500));
    await sleep(4000);
    equal(await readAll(tabs, 'roles'), [
      ['idle', 'leader'],
      ['idle', 'follower'],
    ]);
  },

  async "a hung follower that was granted the lock doesn't lead when it wakes"({ chat, join }) {
    const [leader, hung, awake] = await join(3, SOON);
    await hung.run(() => app.hang(4000));
    await leader.close();
    await until(() => roleOf(awake), 'leader');
    chat.publish();
    await untilAll([hung, awake], 'lines', [1]);
    equal([await read(hung, 'roles'), chat.connected], [['idle', 'follower'], 2]);
  },

  async 'a hidden leader whose timers are throttled keeps the lead'({ join }) {
    const [leader, follower] = await join(2, SOON);
    equal(await leader.run(() => document.visibilityState), 'hidden');
    await leader.run(() => {
      const { setTimeout } = globalThis;
      globalThis.setTimeout = (callback) => setTimeout(callback, 60_000);
    });
    await sleep(3000);
    equal(await read(follower, 'roles'), ['idle', 'follower']);
  },

  async 'a stream is left when its last tab crashes'({ chat, open, name, join }) {
    const leader = await open();
    await leader.run((name) => app.join({ name, kind: 'events' }), name);
    const [follower] = await join(1, { kind: 'events' });
    await leader.run(() => app.subscription.dispose());
    chat.publish();
    await until(() => read(follower, 'lines'), [1]);
    await follower.crash();
    await until(() => chat.connections, 0);
    equal(await roleOf(leader), 'leader');
  },

  async 'a tab that is killed just after add loses nothing'({ chat, open, join, openOutbox }) {
    const added = [];
    for (const text of ['a', 'b', 'c']) {
      const tab = await open();
      await openOutbox(tab, { offline: true });
      added.push({ id: await tab.run((text) => app.outbox.add(text), text), text });
      await tab.crash();
    }
    await openOutbox((await join(1))[0]);
    await until(() => chat.said, added);
  },

  async "a tab that hangs in mid-add, while it is the sender, doesn't block the outbox"(context) {
    const { chat, open, join, openOutbox } = context;
    const hung = await open();
    await openOutbox(hung, { offline: true });
    await hung.run(() => app.outbox.add('a'));
    await until(() => read(hung, 'started'), 1);
    const [awake] = await join(1);
    await openOutbox(awake, SOON);
    await hung.send('Debugger.enable');
    // The tab stops after the transaction has begun, and before any of its events.
    const expression = `app.outbox.add('b'); (async () => { for (let i = 0; i < 50; i++) await 0; debugger; })()`;
    hung.send('Runtime.evaluate', { expression }).catch(() => {});

    await until(() => chat.said.map(({ text }) => text), ['a', 'b']);
    await awake.run(() => app.outbox.add('c'));
    await until(() => chat.said.map(({ text }) => text), ['a', 'b', 'c']);
  },

  async 'a full quota refuses the add, and what is stored still goes out'({
    chat,
    origin: usual,
    open,
    name,
    openOutbox,
  }) {
    // Chromium remembers for a while how much room an origin has, so this needs one that is unused.
    const origin = usual.replace('127.0.0.1', 'localhost');
    const tab = await open(origin);
    await tab.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 2_000_000 });
    await openOutbox(tab, { offline: true });
    const outcomes = await tab.run(() => {
      const noise = Array.from({ length: 100 }, () => crypto.getRandomValues(new Uint8Array(65_536)));
      const adds = ['a', noise, 'b'].map((item) => app.outbox.add(item));
      return Promise.all(
        adds.map((add) => add.then(() => 'stored').catch(({ code, cause }) => `${code} ${cause.name}`)),
      );
    });
    equal(outcomes, ['stored', 'storage QuotaExceededError', 'stored']);

    await tab.run((name) => (app.outbox.dispose(), app.join({ name })), name);
    await openOutbox(tab);
    await until(() => chat.said.map(({ text }) => text), ['a', 'b']);
  },

  async 'the outbox lives through the browser closing its connection'({ chat, origin, join, openOutbox }) {
    const [tab] = await join(1);
    await openOutbox(tab);
    await tab.run(() => app.outbox.add('a'));
    await until(() => tab.run(() => app.outbox.items.value), []);
    await tab.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
    await tab.run(() => app.outbox.add('b'));
    await until(() => chat.said.map(({ text }) => text), ['a', 'b']);
    equal(await read(tab, 'errors'), []);
  },
};
