import { Scope } from 'belfry';
import { describe, expect, it, vi } from 'vitest';
import { Inspection } from '../../../src/debug/inspector/inspection';
import { watch } from '../../../src/debug/tracker/recorder';
import { createEmitter, logOf, own, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { connected, until } from '../server';
import { scripted } from './scripted';

const route = (message) => message.room;
const room = (key, more?) => ({ key, subscribe: `+${key}`, unsubscribe: `-${key}`, ...more });
const resuming = (key, more?) =>
  room(key, { subscribe: ({ last }) => ({ join: key, after: last?.seq }), sequence: ({ seq }) => seq, ...more });
const numbersOf = (log) => log.map(({ seq }) => seq);

describe('one subscription on the server', () => {
  it('for topics of one key, ended in the words of the topic that began it', async () => {
    const { socket, server, publish } = await connected();
    const seen = [];
    const [first, second] = [1, 2].map((id) =>
      socket
        .topic({ key: 'tick', subscribe: { on: id }, unsubscribe: { off: id }, match: (message) => message === 'tick' })
        .subscribe(() => seen.push(id)),
    );
    await publish('tick');
    first.dispose();
    await publish('tick');
    second.dispose();
    await until(() => expect([seen, server.received]).toEqual([[1, 2, 2], [[{ on: 1 }, { off: 1 }]]]));
  });

  it.each([{ key: 'a' }, { match: route }])('for a topic with %o that its own unsubscribe joins again', (options) => {
    const { socket, attempts } = scripted({ route });
    attempts[0].fire('open');
    let again;
    function unsubscribe() {
      again ??= topic.subscribe();
      return '-a';
    }
    const topic = socket.topic({ ...options, subscribe: '+a', unsubscribe });
    topic.subscribe().dispose();
    expect(attempts[0].sent).toEqual(['+a']);
    again.dispose();
    expect(attempts[0].sent).toEqual(['+a', '-a']);
  });

  it('for equal binary frames, which text never equals', async () => {
    const codec = { encode: (bytes) => (Array.isArray(bytes) ? Uint8Array.from(bytes) : bytes), decode: String };
    const { socket, server } = await connected({ codec });
    const [first, second] = [[7], [7], '7'].map((subscribe) =>
      socket.topic({ subscribe, unsubscribe: [0], match: Boolean }).subscribe(),
    );
    first.dispose();
    socket.send([1]);
    second.dispose();
    await until(() => expect(server.received).toEqual([[[7], 7, [1], [0]]]));
  });

  it('for equal frames that functions gave, but not for two keys with equal frames', async () => {
    const { socket, server } = await connected();
    for (const key of [undefined, undefined, 'a', 'b'])
      socket.topic({ key, subscribe: () => (key ? 'keyed' : 'plain'), match: Boolean }).subscribe();
    socket.send('end');
    await until(() => expect(server.received).toEqual([['plain', 'keyed', 'keyed', 'end']]));
  });
});

describe('route', () => {
  it('is asked once for a message, however many topics there are, and leaves match alone', async () => {
    const counted = vi.fn(route);
    const { socket, publish } = await connected({ route: counted });
    const logs = Array.from({ length: 50 }, (_, key) => logOf(socket.topic(room(key))));
    const [twin, matched] = [room(0), room(1, { match: ({ urgent }) => urgent })].map((o) => logOf(socket.topic(o)));
    const messages = [{ room: 0 }, { room: 1 }, { room: '0', urgent: true }, {}];
    await publish(...messages);
    expect([logs.flat(), twin, matched]).toEqual([messages.slice(0, 2), [messages[0]], [messages[2]]]);
    expect(counted.mock.calls.filter(([message]) => !message.sync).flat()).toEqual(messages);
    socket.dispose();
    expect([twin.at(-1), logOf(socket.topic(room(0)))]).toEqual(['complete', ['complete']]);
  });

  it('follows the rules of a raise: for newcomers, leavers and handlers that throw', async () => {
    const { socket, publish } = await connected({ route });
    const [calls, scope] = [[], own(new Scope())];
    const listen = (key, handler) => scope.add(socket.topic(room(key)).subscribe(handler));
    socket.messages.subscribe(({ invite }) => invite && listen('b', () => calls.push('newcomer')));
    listen('a', () => [leaver.dispose(), throwing('failed')()]);
    const leaver = listen('a', () => calls.push('leaver'));
    listen('a', () => calls.push('stayer'));
    await publish({ room: 'a' }, { room: 'b', invite: true }, { room: 'a' });
    expect([calls, await takeReports()]).toEqual([
      ['stayer', 'stayer'],
      ['failed', 'failed'],
    ]);
  });
});

describe('subscribe and unsubscribe as functions', () => {
  it('get a new id for each subscribe that goes out, and the last message', async () => {
    const { socket, server, publish, cut } = await connected();
    const subscribe = vi.fn((context) => ({ on: context }));
    const match = vi.fn(({ to }, { id }) => to === id);
    const topic = socket.topic({ subscribe, unsubscribe: (context) => ({ off: context }), match });
    const idOf = (call) => subscribe.mock.calls[call][0].id;
    const seen = [];
    const subscription = topic.subscribe(({ n }) => seen.push(n));
    const one = { to: idOf(0), n: 1 };
    await publish(one);
    expect(match.mock.calls[0][1]).toBe(subscribe.mock.calls[0][0]);
    await cut();
    const two = { to: idOf(1), n: 2 };
    await publish(one, two);
    subscription.dispose();
    topic.subscribe();
    await until(() =>
      expect(server.received).toEqual([
        [{ on: { id: idOf(0) } }],
        [{ on: { id: idOf(1), last: one } }, { off: { id: idOf(1), last: two } }, { on: { id: idOf(2) } }],
      ]),
    );
    expect([seen, new Set([0, 1, 2].map(idOf)).size]).toEqual([[1, 2], 3]);
  });

  it('may join their own key, which stays one subscription', async () => {
    const { socket, server } = await connected({ route });
    const scope = new Scope();
    const join = () => scope.add(socket.topic(room('a', { subscribe })).subscribe());
    const subscribe = vi.fn(() => '+a').mockImplementationOnce(() => join() && '+a');
    join();
    scope.dispose();
    await until(() => expect(server.received).toEqual([['+a', '-a']]));
  });

  it('may leave the topic, join another, send, or close the socket', async () => {
    const { socket, server, statuses } = await connected({ route });
    const onSecondCall = (key, action) => {
      let calls = 0;
      return socket.topic(room(key, { subscribe: () => [calls++ === 1 && action(), `+${key}`][1] })).subscribe();
    };
    const leaving = onSecondCall('a', () => leaving.dispose());
    onSecondCall('b', () => [socket.topic(room('c')).subscribe(), socket.send('said')]);
    server.peer.terminate();
    await until(() => expect(server.received[1]).toEqual(['+c', '+b', 'said']));
    onSecondCall('d', () => socket.close());
    server.peer.terminate();
    await until(() => expect(server.received[2]).toEqual(['+b', '+c']));
    expect(statuses.slice(-2)).toEqual(['reconnecting', 'closed']);
  });
});

describe('sequence', () => {
  it('resumes after the last number, drops repeats, and announces a skip', async () => {
    const { socket, server, publish, cut, errors } = await connected({ route });
    const log = logOf(socket.topic(resuming('lobby')));
    const numbered = (...numbers) => publish(...numbers.map((seq) => ({ room: 'lobby', seq })));
    await numbered(4, 5, 5, undefined, null);
    await cut();
    await numbered(4, 5, 6, 9, 7, 10);
    expect([numbersOf(log), server.received[1]]).toEqual([
      [4, 5, undefined, null, 6, 9, 10],
      [{ join: 'lobby', after: 5 }],
    ]);
    expect(errors).toMatchObject([
      { code: 'gap', topic: 'lobby', message: "Topic 'lobby' has a gap: after 6 came 9, not 7" },
    ]);
  });

  it('announces a new epoch, even where its numbers would fit, and counts on from it', async () => {
    const { socket, publish, errors } = await connected({ route });
    const log = logOf(socket.topic(resuming('a', { epoch: ({ epoch }) => epoch })));
    await publish(...['x7', 'y1', 'y1', 'y2', 'z3'].map(([epoch, seq]) => ({ room: 'a', epoch, seq: +seq })));
    expect([numbersOf(log), errors.map(({ message }) => message)]).toEqual([
      [7, 1, 2, 3],
      ['7 came 1', '2 came 3'].map((jump) => `Topic 'a' has a gap: after ${jump} of a new epoch`),
    ]);
  });

  it('is one count for the topics of a key, which outlives the first of them', async () => {
    const { socket, server, publish, cut, codes } = await connected({ route });
    const numbered = (...numbers) => publish(...numbers.map((seq) => ({ room: 'a', seq })));
    const first = socket.topic(resuming('a')).subscribe();
    await numbered(1, 2);
    const logs = [resuming('a'), resuming('a', { match: route })].map((options) => logOf(socket.topic(options)));
    first.dispose();
    await cut();
    await numbered(2, 3, 5);
    expect([logs.map(numbersOf), server.received[1], codes()]).toEqual([
      [
        [3, 5],
        [3, 5],
      ],
      [{ join: 'a', after: 2 }],
      ['gap'],
    ]);
  });
});

it.each([
  ['route', 'match', (fail) => [{ route: (message) => fail(message) ?? message.room }, {}]],
  ['sequence', 'match', (fail) => [{ route }, { sequence: fail }]],
  ['epoch', 'match', (fail) => [{ route }, { sequence: ({ seq }) => seq ?? 0, epoch: fail }]],
])('a %s that throws costs one error, and that message alone', async (name, code, configure) => {
  const [options, topicOptions] = configure(({ bad }) => (bad ? throwing('failed')() : undefined));
  const { socket, publish, errors, messages } = await connected(options);
  const log = logOf(socket.topic(room('a', topicOptions)));
  const sent = [{ seq: 1 }, { bad: true }, { seq: 2 }].map((message) => ({ room: 'a', ...message }));
  await publish(...sent);
  expect([numbersOf(log), messages.filter(route)]).toEqual([[1, 2], sent]);
  expect(errors).toMatchObject([{ code, cause: 'failed', message: expect.stringContaining(name) }]);
});

it('a subscribe that throws costs one error, and is asked again on the next connection', async () => {
  const { socket, server, cut, errors } = await connected({ route });
  const subscribe = vi.fn(() => '+a').mockImplementationOnce(throwing('failed'));
  socket.topic(room('a', { subscribe })).subscribe();
  socket
    .topic(room('b', { subscribe: throwing('never') }))
    .subscribe()
    .dispose();
  socket.topic(room('c')).subscribe();
  await until(() => expect(server.received).toEqual([['+c']]));
  await cut();
  await until(() => expect(server.received[1]).toEqual(['+a', '+c']));
  expect(errors.map(({ code, cause }) => `${code} ${cause}`)).toEqual(['encode failed', 'encode never']);
});

it('a subscribe that throws leaves it to the next topic of its key', () => {
  const { socket, attempts, codes } = scripted({ route });
  attempts[0].fire('open');
  socket.topic(room('a', { subscribe: throwing('failed') })).subscribe();
  socket.topic(room('a')).subscribe();
  expect([attempts[0].sent, codes()]).toEqual([['+a'], ['encode']]);
  socket.reconnect();
  attempts[1].fire('open');
  expect([attempts[1].sent, codes()]).toEqual([['+a'], ['encode', 'encode']]);
});

it('says so when a number is no integer', async () => {
  const { socket, publish, errors } = await connected({ route });
  socket.topic(resuming('a')).subscribe();
  await publish({ room: 'a', seq: '1' });
  expect(errors).toMatchObject([{ code: 'match', message: expect.stringContaining("must be an integer, not '1'") }]);
});

it.each([
  [{}, { key: 'a' }, 'match'],
  [{ route }, {}, 'match'],
  [{ route }, { key: ['a'] }, 'key'],
  [{ route }, { key: 'a', epoch: route }, 'sequence'],
  [{ route }, { key: 'a', sequence: 'seq' }, 'sequence'],
])('on a socket with %o, refuses a topic with %o', async (options, topicOptions, name) => {
  const { socket } = await connected(options);
  expect(() => socket.topic({ subscribe: 1, ...topicOptions })).toThrow(`options.${name} must be`);
});

it('takes options that a class has made', async () => {
  class Odd {
    get subscribe() {
      return '+odd';
    }
    match(message) {
      return message % 2;
    }
  }
  const { socket, server, publish } = await connected();
  const log = logOf(socket.topic(new Odd()));
  await publish(1, 2, 3);
  await until(() => expect([log, server.received]).toEqual([[1, 3], [['+odd']]]));
});

it.each([{ key: 'a' }, { match: Boolean }])(
  "shows what a topic's handler raises under the message, with %o",
  (options) => {
    const inspection = new Inspection();
    own(watch(inspection));
    const { socket, attempts } = scripted({ route: String });
    const shown = createEmitter({ name: 'shown' });
    socket.topic({ subscribe: 'a', ...options }).subscribe(() => shown.emit());
    attempts[0].fire('open');
    attempts[0].fire('message', { data: '"a"' });
    const [message, inner] = inspection.timeline().slice(-2);
    expect([message.name, inner.name, inner.depth - message.depth]).toEqual(['EventSocket.messages', 'shown', 1]);
  },
);
