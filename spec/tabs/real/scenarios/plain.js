// The scenarios that run in every engine.
/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { read, readAll, roleOf, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

// spec/tabs/real-tabs.slow.spec.ts runs them in Chromium.
export const engines = ['firefox', 'webkit'];

const handOver =
  (kind) =>
  async ({ chat, join }) => {
    const [first, second, ...rest] = await join(4, { kind });
    chat.publish(3);
    await untilAll([first, second, ...rest], 'lines', numbers(1, 3));
    equal([chat.connections, chat.connected], [1, 1]);

    await first.close();
    chat.publish(3);
    await untilAll([second, ...rest], 'lines', numbers(1, 6));
    // Closing takes a while, so the first tab may have delivered those lines itself.
    await until(() => [chat.connections, chat.connected], [1, 2]);
    await second.navigate();
    chat.publish(3);
    await untilAll(rest, 'lines', numbers(1, 9));
    await until(() => [chat.connections, chat.connected], [1, 3]);
    chat.publish();
    await untilAll(rest, 'lines', numbers(1, 10));
    equal(await readAll(rest, 'errors'), [[], []]);
    equal((await Promise.all(rest.map(roleOf))).sort(), ['follower', 'leader']);
  };

export default {
  'tabs hold one socket, and miss nothing when the leader closes or navigates': handOver('socket'),
  'the same over a Socket.IO hub': handOver('hub'),
  'the same over server events': handOver('events'),

  async 'a call is rejected when its leader closes'({ join }) {
    const [leader, follower] = await join(2);
    await follower.run(() => void app.chat.calls.never().catch(({ code }) => app.errors.push(code)));
    await until(() => read(leader, 'started'), 1);
    await leader.close();
    await until(() => read(follower, 'errors'), ['leader-lost']);
    await follower.run(() => app.chat.calls.say('id', 'text'));
    equal(await read(follower, 'started'), 0);
  },

  async 'what closed tabs have stored is sent once, although several tabs open the outbox'(context) {
    const { chat, open, join, openOutbox } = context;
    const offline = await open();
    await openOutbox(offline, { offline: true });
    const ids = await offline.run(() => Promise.all(['a', 'b', 'c'].map((text) => app.outbox.add(text))));
    await offline.close();

    const tabs = await join(3, { kind: 'hub' });
    await Promise.all(tabs.map((tab) => openOutbox(tab)));
    ids.push(await tabs[2].run(() => app.outbox.add('d')));
    await until(() => Promise.all(tabs.map((tab) => tab.run(() => app.outbox.items.value))), [[], [], []]);
    equal(
      chat.said,
      ids.map((id, index) => ({ id, text: 'abcd'[index] })),
    );
  },
};
