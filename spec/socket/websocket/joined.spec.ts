import { batch, derive, joined } from 'belfry';
import { map } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { collectGarbage, logOf, own, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { connected, until } from '../server';
import { scripted } from './scripted';

const sequence = ({ seq }) => seq;
const ack = ({ joined }) => joined === 'a';

function open(options?) {
  const client = scripted({ route: (message) => message.room, ...options });
  const { socket, attempts } = client;
  attempts[0].fire('open');
  const receive = (...messages) =>
    messages.forEach((message) => attempts.at(-1).fire('message', { data: JSON.stringify(message) }));
  return {
    ...client,
    receive,
    publish: (...numbers) => receive(...numbers.map((seq) => ({ room: 'a', seq }))),
    room: (more?) => socket.topic({ key: 'a', subscribe: 'join', unsubscribe: 'leave', ...more }),
    cut: () => attempts.at(-1).fire('close'),
    reopen() {
      vi.advanceTimersByTime(100);
      attempts.at(-1).fire('open');
    },
  };
}

/** Returns one log of what `joined` says and of the numbers that `stream` delivers. */
function watch(stream) {
  const log = logOf(joined(stream));
  const subscription = own(stream.subscribe((message) => log.push(message.seq ?? message)));
  return Object.assign(() => log.splice(0), { subscription });
}

describe('joined, for messages', () => {
  it('is true while the connection is open, and completes with the socket', () => {
    const { socket, publish, cut, reopen } = open();
    const take = watch(socket.messages);
    publish(1);
    cut();
    reopen();
    socket.dispose();
    expect(take()).toEqual([true, 1, false, true, false, 'complete']);
  });

  it('is false during the handshake', async () => {
    const { socket, receive } = open({ handshake: (connection) => connection.request('login', Boolean) });
    const take = watch(socket.messages);
    receive('welcome');
    expect(take()).toEqual([false, 'welcome']);
    await vi.advanceTimersByTimeAsync(0);
    expect(take()).toEqual([true]);
  });

  it('is one property for the stream, its pipes and its priorities', () => {
    const { socket, room } = open();
    const topic = room();
    expect(joined(socket.messages.withPriority(1).pipe(map(String)))).toBe(joined(socket.messages));
    expect(joined(topic.pipe(map(String)))).toBe(joined(topic));
    for (const other of [socket.errors, socket.status]) expect(() => joined(other)).toThrow(TypeError);
  });
});

describe.each([
  ['routed', {}],
  ['matched', { match: ({ room }) => room === 'a' }],
])('joined, for a %s topic', (_, options) => {
  it('is true from sending the join until the connection is lost or the last subscriber leaves', () => {
    const { room, publish, cut, reopen, attempts } = open();
    const topic = room(options);
    expect([logOf(joined(topic)), attempts[0].sent]).toEqual([[false], []]);
    const take = watch(topic);
    publish(1);
    cut();
    reopen();
    topic.subscribe().dispose();
    publish(2);
    take.subscription.dispose();
    expect(take()).toEqual([false, true, 1, false, true, 2, false]);
  });

  it('is true from the confirmation on each connection, which only messages delivers', () => {
    const { socket, room, receive, publish, cut, reopen } = open();
    const messages = logOf(socket.messages);
    const take = watch(room({ ...options, ack }));
    publish(1);
    receive({ joined: 'b' }, { joined: 'a', room: 'a' });
    publish(2);
    cut();
    reopen();
    expect([take(), messages.length]).toEqual([[false, 1, true, 2, false], 4]);
    receive({ joined: 'a' });
    expect(take()).toEqual([true]);
  });

  it('is false for a moment at a gap, in every topic of the key, before either gets the message', () => {
    const { room, publish } = open();
    const takes = [1, 2].map(() => watch(room({ ...options, sequence })));
    publish(1, 1, 3, 4);
    expect(takes.map((take) => take())).toEqual(Array(2).fill([false, true, 1, false, true, 3, 4]));
  });

  it('follows the join of an older topic of its key', () => {
    const { room, receive } = open();
    const [first, second] = [room({ ...options, ack }), room(options)].map(watch);
    expect(second()).toEqual([false]);
    receive({ joined: 'a', room: 'a' });
    first.subscription.dispose();
    const third = watch(room({ ...options, ack }));
    expect([first(), second(), third()]).toEqual([[false, true, false], [true], [false, true]]);
  });
});

describe('joined', () => {
  it.each([
    ['fails the schema', '{"seq":"x"}'],
    ["can't be decoded", '{'],
    ['is too large', JSON.stringify({ seq: 1, room: 'a'.repeat(99) })],
  ])('is false for a moment after a message that %s', (_, data) => {
    const schema = z.object({ room: z.string(), seq: z.number() });
    const { socket, room, publish, attempts } = open({ schema, maxMessageSize: 99 });
    const takes = [room(), socket.messages].map(watch);
    takes.forEach((take) => take());
    attempts[0].fire('message', { data });
    publish(1);
    expect(takes.map((take) => take())).toEqual(Array(2).fill([false, true, 1]));
  });

  it('is false for a moment only in the topic whose match has thrown', () => {
    const { room, publish } = open();
    const takes = [room({ key: 'b', match: throwing(new Error('broken')) }), room()].map(watch);
    publish(1);
    expect(takes.map((take) => take())).toEqual([
      [false, true, false, true],
      [false, true, 1],
    ]);
  });

  it('shows an interruption inside a batch, and can be derived from', () => {
    const { room, publish } = open();
    const topic = room({ sequence });
    const take = watch(topic);
    const label = derive([joined(topic)], (isJoined) => (isJoined ? 'on' : 'off'));
    batch(() => publish(1, 3));
    expect([take(), label.value]).toEqual([[false, true, 1, false, true, 3], 'on']);
  });

  it('stays false if a subscriber closes the socket during an interruption', () => {
    const { socket, room, publish } = open();
    const topic = room({ sequence });
    const take = watch(topic);
    own(joined(topic).subscribe((isJoined) => isJoined || socket.close()));
    publish(1, 3);
    expect(take()).toEqual([false, true, 1, false, 3]);
  });

  it('leaves nothing behind of what a subscriber does while the socket closes', () => {
    const { socket, attempts } = open();
    own(joined(socket.messages).subscribe((isJoined) => isJoined || (socket.reconnect(), socket.send('late'))));
    expect(socket.close()).toEqual(['late']);
    expect([socket.status.value, attempts.map(({ readyState }) => readyState), vi.getTimerCount()]).toEqual([
      'closed',
      [2, 2],
      0,
    ]);
  });

  it('goes on after a subscriber throws', async () => {
    const { room, publish } = open();
    const error = new Error('broken view');
    const topic = room();
    own(joined(topic).subscribe((isJoined) => isJoined && throwing(error)()));
    const take = watch(topic);
    publish(1);
    vi.runOnlyPendingTimers();
    vi.useRealTimers();
    expect([take(), await takeReports()]).toEqual([[false, true, 1], [error]]);
  });

  it("stays false if the subscribe message can't be sent", () => {
    const { room, codes } = open();
    expect([watch(room({ subscribe: 'refused' }))(), codes()]).toEqual([[false], ['encode']]);
  });

  it('completes with the socket, also for a topic without subscribers, and for a later subscriber', () => {
    const { socket, room } = open();
    const before = logOf(joined(room()));
    socket.dispose();
    expect([before, logOf(joined(room())).at(-1)]).toEqual([[false, 'complete'], 'complete']);
  });

  it("doesn't keep a topic that was left alive", async () => {
    const { room, receive } = open();
    const reference = (() => {
      const topic = room({ ack });
      const subscriptions = [joined(topic).subscribe(), topic.subscribe()];
      receive({ joined: 'a' });
      subscriptions.forEach((subscription) => subscription.dispose());
      return new WeakRef(joined(topic));
    })();
    vi.useRealTimers();
    await collectGarbage();
    expect(reference.deref()).toBeUndefined();
  });
});

describe('ack', () => {
  it('receives the id of its subscribe message, from a real server', async () => {
    const { socket, server, publish } = await connected();
    const topic = socket.topic({
      subscribe: ({ id }) => ({ id }),
      match: (message) => !message.sync,
      ack: (message, { id }) => message.ok === id,
    });
    const take = watch(topic);
    await until(() => expect(server.received[0]).toHaveLength(1));
    await publish({ seq: 1 }, { ok: server.received[0][0].id }, { seq: 2 });
    expect(take()).toEqual([false, 1, true, 2]);
  });

  it('confirms several topics with one message, and holds back no send', () => {
    const { socket, room, receive, attempts } = open();
    const topics = ['a', 'b'].map((key) => room({ key, ack: ({ rooms }) => rooms.includes(key) }));
    const takes = topics.map(watch);
    socket.send('hello');
    expect(attempts[0].sent).toEqual(['join', 'join', 'hello']);
    receive({ rooms: ['a', 'b'] });
    expect(takes.map((take) => take())).toEqual(Array(2).fill([false, true]));
  });

  it('holds messages that come out of order until the confirmation', () => {
    const { room, receive, publish, codes } = open();
    const take = watch(room({ ack, sequence }));
    publish(3, 1, 2);
    receive({ joined: 'a' });
    expect([take(), codes()]).toEqual([[false, 1, 2, true, 3], []]);
  });

  it('reports a confirmation that is late, delivers what it held, and still accepts it', () => {
    const { room, receive, publish, codes } = open({ connectTimeout: 500 });
    const take = watch(room({ ack, sequence }));
    publish(7);
    vi.advanceTimersByTime(500);
    expect([take(), codes()]).toEqual([[false, 7], ['request-timeout']]);
    receive({ joined: 'a' });
    expect(take()).toEqual([true]);
  });

  it('ignores the confirmation of a topic that has left', () => {
    const { room, receive, codes } = open();
    const take = watch(room({ ack }));
    take.subscription.dispose();
    receive({ joined: 'a' });
    vi.advanceTimersByTime(60_000);
    expect([take(), codes()]).toEqual([[false], []]);
  });

  it('waits for its own confirmation after leaving and returning, if the id tells them apart', () => {
    const { room, receive, attempts } = open();
    const topic = room({ subscribe: ({ id }) => id, ack: (message, { id }) => message.id === id });
    topic.subscribe().dispose();
    const take = watch(topic);
    const [first, , second] = attempts[0].sent;
    receive({ room: 'a', id: first });
    expect(take()).toEqual([false]);
    receive({ room: 'a', id: second });
    expect(take()).toEqual([true]);
  });

  it('is joined again at the second confirmation after leaving and returning, if they look alike', () => {
    const { room, receive, codes } = open();
    room({ ack }).subscribe().dispose();
    const take = watch(room({ ack }));
    receive({ room: 'a', joined: 'a' }, { room: 'a', joined: 'a' });
    vi.advanceTimersByTime(60_000);
    expect([take(), codes()]).toEqual([[false, true, false, true], []]);
  });

  it('reports an ack that throws, and delivers the message', () => {
    const { room, publish, errors } = open();
    const cause = new Error('broken');
    const take = watch(room({ ack: throwing(cause) }));
    publish(1);
    expect([take(), errors]).toMatchObject([[false, 1], [{ code: 'match', cause }]]);
  });

  it('must be a function', () => {
    expect(() => open().room({ ack: true })).toThrow(/^options.ack must be a function/);
  });
});
