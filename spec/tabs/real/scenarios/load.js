/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { read, readAll, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

/** In a page: subscribes to 500 streams, each of which blocks this tab for `ms` when it starts here. */
function subscribeToSlowStreams({ name, ms }) {
  const { Property, shareAcrossTabs } = app.modules;
  const row = (_, id) => {
    for (const end = Date.now() + ms; Date.now() < end;);
    return new Property(id);
  };
  const shared = shareAcrossTabs(name, { open: () => app.started++, streams: { row }, takeOverAfter: 2500 });
  app.values = 0;
  for (let id = 0; id < 500; id++) shared.streams.row(id).subscribe(() => app.values++);
}

export default {
  async 'a leader that takes longer than the timeout to renew all streams is not taken for hung'({ open, name }) {
    const tabs = [];
    for (const ms of [0, 10, 10]) {
      await tabs[tabs.push(await open()) - 1].run(subscribeToSlowStreams, { name, ms });
      await untilAll(tabs, 'values', 500);
    }
    await tabs.shift().close();
    await untilAll(tabs, 'values', 1000);
    equal(await readAll(tabs, 'started'), [1, 0]);
  },

  async "the last values of a flood arrive although the leader's timers don't run"({ chat, open, name }) {
    const [leader, follower] = [await open(), await open()];
    await leader.run((name) => {
      globalThis.setTimeout = globalThis.setInterval = () => 0;
      return app.join({ name });
    }, name);
    await follower.run((name) => {
      // The reply to a ping would bring the values too, so this tab keeps only its short timers.
      const { setInterval } = globalThis;
      globalThis.setInterval = (callback, ms) => (ms < 500 ? setInterval(callback, ms) : 0);
      return app.join({ name });
    }, name);
    for (let flood = 1; flood <= 5; flood++) {
      chat.publish(200);
      await until(() => read(follower, 'lines'), numbers(1, 200 * flood));
    }
  },
};
