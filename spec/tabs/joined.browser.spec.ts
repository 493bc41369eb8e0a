import { derive, EventStream, joined, Property } from 'belfry';
import { map, NEVER, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { deferred, logOf, own } from '../support/helpers';
import additions from './fixtures/channel-1-additions.json';
import conversation from './fixtures/channel-1.json';
import { eventually, holdLock, joinAll, openChannel, tabsOf } from './support';

/** A stream that `joined` takes, as it takes a topic. */
function createTopic() {
  const [values, isJoined] = [new Subject(), new Property(false)];
  const stream = new EventStream((subscriber) => values.subscribe(subscriber), { owner: values, joined: isJoined });
  return { values, isJoined, stream };
}

/** Logs the values of a stream and of its `joined` property, in the order in which they come. */
function storyOf(stream) {
  const story = [];
  for (const source of [joined(stream), stream]) own(source.subscribe((value) => story.push(value)));
  return story;
}

it("is one property for a stream and its pipes, and watching it doesn't subscribe", async () => {
  const values = new Subject();
  const [tab] = await joinAll({ streams: { values: () => values } }, 1);
  const stream = tab.streams.values();
  const log = logOf(joined(stream));
  const label = logOf(derive(joined(stream), (value) => (value ? 'on' : 'off')));
  await tab.calls.ping();
  expect(joined(stream.pipe(map(String)))).toBe(joined(stream));
  expect([log, values.observed]).toEqual([[false], false]);

  // This is another object, with equal arguments.
  const subscription = tab.streams.values().subscribe();
  await eventually(() => joined(stream).value).toBe(true);
  subscription.dispose();
  tab.dispose();
  expect([log, label.slice(0, 3)]).toEqual([
    [false, true, false, 'complete'],
    ['off', 'on', 'off'],
  ]);
});

it("follows the leader's stream, in order with its values, in early and late tabs", async () => {
  const { values, isJoined, stream } = createTopic();
  const [, early, late] = await joinAll({ streams: { room: () => stream.pipe(map(String)) } }, 3);
  const story = storyOf(early.streams.room());
  await early.calls.ping();
  expect(story).toEqual([false]);

  isJoined.value = true;
  values.next(1);
  await late.calls.ping();
  const lateStory = storyOf(late.streams.room());
  await late.calls.ping();
  isJoined.value = false;
  isJoined.value = true;
  values.next(2);
  values.complete();
  await eventually(() => [story, lateStory]).toEqual([
    [false, true, '1', false, true, '2', false],
    [false, true, false, true, '2', false],
  ]);
});

it('is true before a value that passed while the subscription was on its way', async () => {
  const values = new Subject();
  const [a, b] = await joinAll({ streams: { values: () => values } }, 2);
  logOf(a.streams.values());
  await a.calls.ping();
  const story = storyOf(b.streams.values());
  values.next(1);
  await eventually(() => story).toEqual([false, true, 1]);
});

it("is false from a leader's end until the next leader's stream is joined", async () => {
  const [first, second] = [createTopic(), createTopic()];
  const sources = [first, second];
  const [a, b] = await joinAll({ open: () => sources.shift(), streams: { room: ({ source }) => source.stream } }, 2);
  first.isJoined.value = true;
  const story = storyOf(b.streams.room());
  await b.calls.ping();
  a.dispose();
  await b.calls.ping();
  expect(story).toEqual([false, true, false]);
  second.isJoined.value = true;
  await eventually(() => story).toEqual([false, true, false, true]);
});

it('is false while the page is suspended', async () => {
  const [tab] = await joinAll({ streams: { count: () => new Property(1) } }, 1);
  const story = storyOf(tab.streams.count());
  await tab.calls.ping();
  document.dispatchEvent(new Event('freeze'));
  expect(story).toEqual([false, true, 1, false]);
  document.dispatchEvent(new Event('resume'));
  await eventually(() => story).toEqual([false, true, 1, false, true, 1]);
});

it.each([true, false])('lets a subscriber dispose of the tab on seeing %s', async (trigger) => {
  const [a, b] = await joinAll({ streams: { never: () => NEVER } }, 2);
  const stream = b.streams.never();
  const disposed = deferred();
  joined(stream).changes.subscribe(({ value }) => value === trigger && disposed.resolve(b.dispose()));
  const [log, values] = [logOf(joined(stream)), logOf(stream)];
  if (!trigger) await b.calls.ping().then(a.dispose);
  await disposed.promise;
  expect([log.slice(-2), values, joined(stream).value]).toEqual([[false, 'complete'], ['complete'], false]);
});

it('is false for a moment at a skipped value', async () => {
  await holdLock(conversation.leaderLock);
  const channel = openChannel(conversation.channel);
  const tab = tabsOf({ streams: { room: () => NEVER } }, 'fixture')();
  const [story, errors] = [storyOf(tab.streams.room({ id: 7 })), logOf(tab.errors)];
  await eventually(() => channel.received).not.toEqual([]);
  channel.post(conversation.announcement);
  const request = () => channel.received.flatMap(({ messages }) => messages).find(({ type }) => type === 'subscribe');
  await eventually(request).toBeDefined();

  const [subscribed, next] = conversation.updates.messages;
  const messages = [
    { ...subscribed, ids: [request().id], joined: false },
    next,
    additions.joined,
    { ...next, count: 7, value: 43 },
  ];
  channel.post({ ...conversation.updates, messages: messages.map((message, sent) => ({ ...message, sent })) });
  await eventually(() => story).toEqual([false, 41, true, false, true, 43]);
  expect(errors).toMatchObject([{ code: 'gap' }]);
});
