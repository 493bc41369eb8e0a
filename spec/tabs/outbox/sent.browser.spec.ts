import { describe, expect, it } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { eventually } from '../support';
import { createOutbox, inDatabase, itemsOf, manualSend, openNotices, spyOn } from './support';

/** Logs `items` and `sent` together. A `|` follows each run of notifications that no microtask has interrupted. */
function storyOf(outbox) {
  const story = [];
  function log(text) {
    story.push(text);
    queueMicrotask(() => story.at(-1) === '|' || story.push('|'));
  }
  own(outbox.items.subscribe((entries) => log(`[${entries.map(({ item }) => item)}]`)));
  own(outbox.sent.subscribe(({ item, result }) => log(`${item}=${result}`)));
  return () => story.join(' ');
}

describe('the order of items and sent', () => {
  it('raises sent right after the item has left items, in every tab', async () => {
    const { send, call } = manualSend();
    const tabs = [0, 1, 2].map(() => createOutbox(send));
    await Promise.all([tabs[1].add('a'), tabs[1].add('b')]);
    for (const tab of tabs) await itemsOf(tab).toEqual(['a', 'b']);
    const stories = tabs.map(storyOf);

    (await call(0)).resolve(1);
    for (const story of stories) await eventually(story).toBe('[a,b] | [b] a=1 |');
    (await call(1)).resolve(2);
    for (const story of stories) await eventually(story).toBe('[a,b] | [b] a=1 | [] b=2 |');
  });

  it('shows each item of a busy queue as listed or sent at all times, and raises sent once and in order', async () => {
    const tabs = [0, 1, 2].map(() => createOutbox((item) => item));
    const vanished = [];
    const logs = tabs.map((tab) => {
      const sent = logOf(tab.sent);
      const listed = new Set();
      const check = () => {
        const shown = [...tab.items.value, ...sent].map(({ item }) => item);
        vanished.push(...[...listed].filter((item) => !shown.includes(item)));
      };
      own(tab.items.subscribe((entries) => (entries.forEach(({ item }) => listed.add(item)), queueMicrotask(check))));
      return sent;
    });
    const items = [...Array(40).keys()];
    for (const item of items) {
      const id = await tabs[item % 3].add(item);
      expect(tabs[item % 3].items.value.at(-1).id).toBe(id);
      expect(logs[item % 3].map((sent) => sent.id)).not.toContain(id);
    }
    for (const log of logs) await eventually(() => log.map(({ result }) => result)).toEqual(items);
    expect(vanished).toEqual([]);
  });

  it('raises no sent for an item that is removed or cleared', async () => {
    const tabs = [createOutbox(), createOutbox()];
    const [id] = await Promise.all([tabs[0].add('a'), tabs[0].add('b')]);
    await itemsOf(tabs[1]).toEqual(['a', 'b']);
    const stories = tabs.map(storyOf);
    await tabs[1].remove(id);
    await itemsOf(tabs[0]).toEqual(['b']);
    await tabs[0].clear();
    for (const story of stories) await eventually(story).toBe('[a,b] | [b] | [] |');
  });

  it('raises sent in the other tabs if the sender is disposed while it removes the item', async () => {
    const { send, call } = manualSend();
    const sender = createOutbox(send);
    await sender.add('a');
    const { resolve } = await call(0);
    const other = createOutbox();
    await other.ready;
    const story = storyOf(other);
    const { delete: remove } = IDBObjectStore.prototype;
    spyOn(IDBObjectStore.prototype, 'delete').mockImplementationOnce(function (key) {
      sender.dispose();
      return remove.call(this, key);
    });
    resolve(1);
    await eventually(story).toBe('[a] | [] a=1 |');
  });
});

describe('when two tabs have sent one item', () => {
  it('raises sent once for the two notices of the released version', async () => {
    const outbox = createOutbox();
    const id = await outbox.add('a');
    const story = storyOf(outbox);
    await inDatabase((database) => database.delete('items', 1));
    const { post } = openNotices();
    for (const result of [1, 2]) {
      post({ type: 'changed', keys: [1] });
      post({ type: 'sent', id, item: 'a', result });
    }
    post({ type: 'sent', id: 'another', item: 'b', result: 3 });
    await eventually(() => story().replaceAll(' |', '')).toBe('[a] [] a=1 b=3');
  });

  it('posts no second notice, which tabs of the released version would raise', async () => {
    const { send, call } = manualSend();
    const outbox = createOutbox(send);
    const { received } = openNotices();
    const [, b] = await Promise.all([outbox.add('a'), outbox.add('b')]);
    const { resolve } = await call(0);
    // Another tab has taken over and sent the item, and this one hasn't heard of it.
    await inDatabase((database) => database.delete('items', 1));
    resolve();
    (await call(1)).resolve();
    await eventually(() => received.filter(({ type }) => type === 'sent').map(({ id }) => id)).toEqual([b]);
  });
});
