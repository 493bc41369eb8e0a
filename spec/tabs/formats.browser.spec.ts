// The fixtures are what released versions store and send. Never edit one: a new format gets a new file.
import { Outbox } from 'belfry/tabs';
import { deleteDB, openDB } from 'idb';
import { of } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { deferred, logOf, own, throwing } from '../support/helpers';
import additions from './fixtures/channel-1-additions.json';
import conversation from './fixtures/channel-1.json';
import stored from './fixtures/outbox-1.json';
import { eventually, holdLock, openChannel, rejectionOf, tabsOf } from './support';

describe('version 1 of the channel', () => {
  const { announcement, requests, updates } = conversation;
  const createTab = tabsOf(
    {
      streams: { room: ({ last }) => of(last + 1) },
      calls: {
        double: (_, number) => number * 2,
        refuse: throwing(Object.assign(new Error('No entry'), { name: 'DoorError', code: 403 })),
      },
    },
    'fixture',
  );
  const messagesOf = ({ received }) =>
    received.flatMap(({ messages }) => messages).filter(({ type }) => !['ping', 'leader'].includes(type));

  it('is served by a leader of today', async () => {
    await holdLock(conversation.followerLock);
    const channel = openChannel(conversation.channel);
    await createTab().calls.double(0);
    await eventually(() => messagesOf(channel).at(-1)?.type).toBe('result');
    const { term } = channel.received
      .splice(0)
      .flatMap(({ messages }) => messages)
      .find(({ type }) => type === 'leader');

    channel.post({ ...requests, messages: requests.messages.map((message) => ({ ...message, term })) });
    // The leader has sent one update already: the result of its own call.
    await eventually(() => messagesOf(channel)).toMatchObject(
      updates.messages.map((message) => ({ ...message, term, sent: message.sent + 1 })),
    );
  });

  it('is understood by a follower of today', async () => {
    await holdLock(conversation.leaderLock);
    const channel = openChannel(conversation.channel);
    const tab = createTab();
    const values = logOf(tab.streams.room({ id: 7 }));
    const results = Promise.all([tab.calls.double(21), rejectionOf(tab.calls.refuse())]);
    await eventually(() => channel.received).not.toEqual([]);
    channel.post(announcement);

    // This follower chooses its own ids, and has nothing to resume after.
    const expected = requests.messages.map(({ type, to, term, sent, key, name, args }) =>
      JSON.parse(JSON.stringify({ type, to, term, sent, key, name, args })),
    );
    await eventually(() => messagesOf(channel)).toMatchObject(expected);
    const [s1, c1, c2] = messagesOf(channel).map(({ id }) => id);
    channel.post(
      JSON.parse(JSON.stringify(updates), (_, value) => ({ s1, c1, c2 })[value?.length === 2 && value] ?? value),
    );

    expect(await results).toMatchObject([42, { name: 'DoorError', message: 'No entry', code: 403 }]);
    expect(values).toEqual([41, 'complete']);
  });

  /** Joins a tab with one call, and answers it with `reply` as the leader would. */
  async function joinUnder(reply, options = {}) {
    await holdLock(conversation.leaderLock);
    const channel = openChannel(conversation.channel);
    const result = createTab()
      .with(options)
      .calls.double(21)
      .catch(() => {});
    await eventually(() => channel.received).not.toEqual([]);
    channel.post(reply);
    return { channel, result };
  }

  it('has a reminder for a busy sender, and a request that cancels a call', async () => {
    const controller = new AbortController();
    const { channel } = await joinUnder(additions.busy, { signal: controller.signal });
    await eventually(() => channel.received).toContainEqual(expect.objectContaining(additions.reminder));
    controller.abort();
    await eventually(() => messagesOf(channel).at(-1)).toEqual({ ...additions.cancel, id: messagesOf(channel)[0].id });
  });

  it('has an announcement of a leader that has given up', async () => {
    const { result } = await joinUnder(additions.gaveUp);
    expect(await result).toBe(42);
  });
});

describe('version 1 of the outbox', () => {
  const { items, attempts } = stored.stores;
  beforeEach(() => deleteDB(stored.database));

  it('is opened and sent', async () => {
    const upgrade = (database) => {
      for (const [name, { options, records }] of Object.entries(stored.stores)) {
        const store = database.createObjectStore(name, options);
        for (const record of records) store.add(record);
      }
    };
    (await openDB(stored.database, stored.version, { upgrade })).close();
    const channel = openChannel(stored.channel);
    const reply = deferred();
    const outbox = own(new Outbox('fixture', () => reply.promise));
    const sent = logOf(outbox.sent);
    await eventually(() => outbox.items.value).toEqual(
      items.records.map(({ id, item }, index) => {
        const { attempts: count = 0, failed = false } = attempts.records[index] ?? {};
        return { id, item, attempts: count, failed };
      }),
    );

    reply.resolve('ok');
    await eventually(() => sent).toEqual(items.records.slice(1).map(({ id, item }) => ({ id, item, result: 'ok' })));
    expect(channel.received).toEqual(expect.arrayContaining(stored.notices));
  });

  it('is what is stored today', async () => {
    const retry = { minDelay: 600_000, when: (item) => item !== 'refused' };
    const outbox = own(new Outbox('fixture', (item) => Promise.reject(item), { retry }));
    const ids = await Promise.all(items.records.map(({ item }) => outbox.add(item)));
    await eventually(() => outbox.items.value[1].attempts).toBe(1);

    const database = await openDB(stored.database);
    own(() => database.close());
    const stores = {};
    for (const name of database.objectStoreNames) {
      const { keyPath, autoIncrement } = database.transaction(name).store;
      stores[name] = { options: { keyPath, autoIncrement }, records: await database.getAll(name) };
    }
    const records = items.records.map((record, index) => ({ ...record, id: ids[index] }));
    expect([database.version, stores]).toEqual([stored.version, { items: { ...items, records }, attempts }]);
  });
});
