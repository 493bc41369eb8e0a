/* global app */
import { deepStrictEqual as equal } from 'node:assert';
import { addNote, hasEnded, serveLogins } from '../logins.js';
import { until } from '../until.js';

export const engines = ['chromium', 'firefox', 'webkit'];

export default {
  async "a logout ends every tab's connection and outbox, and the items wait for their own user"(context) {
    const { chat } = context;
    const { notes, logIn } = serveLogins(context);
    const tabs = [await logIn('ann'), await logIn('ann'), await logIn('ann')];
    await addNote(tabs[1], "Ann's note");
    await until(() => notes.refused > 0 && chat.connections, 1);

    await tabs[0].run(() => app.scope.disposeEverywhere());
    await until(() => Promise.all(tabs.map(hasEnded)), [true, true, true]);
    await until(() => chat.connections, 0);
    await logIn('bob', tabs[2]);
    notes.isUp = true;
    await addNote(tabs[2], "Bob's note");
    await until(() => tabs[2].run(() => app.outbox.items.value), []);
    await until(() => [notes.saved, chat.connections], [["Bob's note as user=bob"], 1]);
    equal(await hasEnded(tabs[2]), false);

    await tabs[2].run(() => app.scope.disposeEverywhere());
    await logIn('ann', tabs[2]);
    await until(() => notes.saved, ["Bob's note as user=bob", "Ann's note as user=ann"]);
    equal(await hasEnded(tabs[2]), false);
  },
};
