/* global app */
import { numbers, until } from '../until.js';
import { read } from '../scenario.js';

export default {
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
