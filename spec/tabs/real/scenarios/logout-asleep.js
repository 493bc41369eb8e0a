/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { addNote, hasEnded, serveLogins } from '../logins.js';
import { freeze, goBack, read, roleOf } from '../scenario.js';
import { until } from '../until.js';

/** Ann logs out while two tabs are suspended. They wake while Bob is logged in. */
const logOutWhileAsleep = (logOut) => async (context) => {
  const { chat } = context;
  const { notes, logIn } = serveLogins(context);
  const asleep = [];
  while (asleep.length < 2) asleep.push(await logIn('ann', undefined, { ownSocket: true }));
  const [frozen, cached] = asleep;
  const awake = await logIn('ann');
  await addNote(frozen, "Ann's note");
  await until(() => notes.refused > 0);
  await freeze(frozen);
  await cached.navigate();
  await until(() => roleOf(awake), 'leader');

  await awake.run(logOut);
  await until(() => chat.connections, 0);
  await logIn('bob', awake);
  await awake.run(() => app.chat.calls.say('id', 'Bob is connected'));
  const { connected } = chat;
  notes.isUp = true;
  await frozen.resume();
  await goBack(cached);
  for (const tab of asleep) {
    equal([await hasEnded(tab), (await read(tab, 'attempts')).includes('user=bob')], [true, false]);
  }
  await addNote(awake, "Bob's note");
  await until(() => awake.run(() => app.outbox.items.value), []);
  await until(() => notes.saved, ["Bob's note as user=bob"]);
  equal([chat.connected, await hasEnded(awake)], [connected, false]);

  await awake.run(logOut);
  await logIn('ann', cached);
  await until(() => notes.saved, ["Bob's note as user=bob", "Ann's note as user=ann"]);
};

export default {
  'a logout reaches a frozen tab and one in the back-forward cache': logOutWhileAsleep(() =>
    app.scope.disposeEverywhere(),
  ),
  'a logout reaches them although the app then clears the storage': logOutWhileAsleep(() => {
    app.scope.disposeEverywhere();
    localStorage.clear();
  }),

  async 'without a logout, a frozen tab and a cached one keep their scopes'(context) {
    const { logIn } = serveLogins(context);
    const [frozen, cached] = [await logIn('ann'), await logIn('ann')];
    await freeze(frozen);
    await cached.navigate();
    await (await logIn('ann')).run(() => app.scope.dispose());
    await frozen.resume();
    await goBack(cached);
    await until(async () => (await Promise.all([frozen, cached].map(roleOf))).sort(), ['follower', 'leader']);
  },
};
