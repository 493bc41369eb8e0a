import { take } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { logOf } from '../../support/helpers';
import { scripted } from './scripted';

function open() {
  const client = scripted({ route: (message) => message.room });
  client.attempts[0].fire('open');
  return {
    ...client,
    room: (options?) =>
      client.socket.topic({
        key: 'a',
        subscribe: ({ last }) => ({ after: last?.seq }),
        unsubscribe: 'leave',
        ...options,
      }),
    publish(...numbers) {
      for (const seq of numbers) client.attempts.at(-1).fire('message', { data: JSON.stringify({ room: 'a', seq }) });
    },
  };
}

const sequence = (message) => message.seq;
const numbers = (log) => log.map(sequence);

describe('last', () => {
  it('goes to the first subscribe message, and starts the count', () => {
    const { room, publish, attempts, codes } = open();
    const log = logOf(room({ last: { seq: 5 }, sequence }));
    publish(4, 5, 6);
    expect([attempts[0].sent, numbers(log), codes()]).toEqual([[{ after: 5 }], [6], []]);
  });

  it('shows a gap before the first message, and gives way to later messages', () => {
    const { room, publish, attempts, codes, socket } = open();
    logOf(room({ last: { seq: 5 }, sequence }));
    publish(7);
    socket.reconnect();
    attempts[1].fire('open');
    expect([codes(), attempts[1].sent]).toEqual([['gap'], [{ after: 7 }]]);
  });

  it('is ignored while its key has subscribers', () => {
    const { room, publish } = open();
    const logs = [logOf(room({ sequence })), logOf(room({ last: { seq: 5 }, sequence }))];
    publish(1, 2);
    expect(logs.map(numbers)).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });
});

describe('last, beside a topic of its key that is further on', () => {
  it.each([
    ['all that follows it is kept', { replay: 5 }, 1, [2, 3, 4], []],
    ['only a part is kept', { replay: 1 }, 1, [3, 4], ['gap']],
    ['nothing is kept', {}, 1, [4], ['gap']],
    ['nothing follows it', { replay: 5 }, 3, [4], []],
    ['the other topic counts no numbers, and keeps them', { sequence: undefined, replay: 5 }, 1, [2, 3, 4], []],
    ['the other topic counts no numbers, and keeps none', { sequence: undefined }, 1, [4], ['gap']],
  ])('when %s', (_, older, seq, expected, errors) => {
    const { room, publish, codes, attempts } = open();
    const first = logOf(room({ sequence, ...older }));
    publish(1, 2, 3);
    const second = logOf(room({ sequence, last: { seq } }));
    publish(4);
    expect([numbers(second), codes()]).toEqual([expected, errors]);
    expect([numbers(first), attempts[0].sent.length]).toEqual([[1, 2, 3, 4], 1]);
  });

  it('keeps only its own replay of what it has caught up with', () => {
    const { room, publish } = open();
    logOf(room({ sequence, replay: 5 }));
    publish(1, 2, 3);
    const topics = [0, 1].map((replay) => room({ sequence, replay, last: { seq: 1 } }));
    topics.forEach(logOf);
    publish(4);
    expect(topics.map(logOf).map(numbers)).toEqual([[], [4]]);
  });

  it('reports the gap at once, since no further message may come', () => {
    const { room, publish, errors } = open();
    logOf(room({ sequence }));
    publish(1, 2, 3);
    logOf(room({ sequence, last: { seq: 1 } }));
    expect(errors).toMatchObject([{ code: 'gap', topic: 'a' }]);
  });

  it('reports a gap if it is of another epoch', () => {
    const { room, publish, codes } = open();
    const options = { sequence, epoch: (message) => message.epoch, replay: 5 };
    logOf(room(options));
    publish(1, 2);
    expect([logOf(room({ ...options, last: { seq: 1, epoch: 'old' } })), codes()]).toEqual([[], ['gap']]);
  });
});

describe.each([
  ['routed', {}],
  ['matched', { match: ({ room }) => room === 'a' }],
])('replay of a %s topic', (_, options) => {
  it('gives a later subscriber of the topic, or of its key, the latest messages first', () => {
    const { room, publish, attempts } = open();
    const topic = room({ ...options, replay: 2, sequence });
    const first = logOf(topic);
    publish(1, 2, 3);
    const later = [topic, ...[2, 1, 0, 5].map((replay) => room({ ...options, replay, sequence }))].map(logOf);
    publish(3, 4);
    expect([first, ...later].map(numbers)).toEqual([[1, 2, 3, 4], [2, 3, 4], [2, 3, 4], [3, 4], [4], [2, 3, 4]]);
    expect(attempts[0].sent).toHaveLength(1);
  });

  it('keeps them while any topic of the key has subscribers, and no longer', () => {
    const { room, publish } = open();
    const topic = () => room({ ...options, replay: 1 });
    const first = topic().subscribe();
    publish(1);
    const second = topic().subscribe();
    first.dispose();
    expect(numbers(logOf(topic().pipe(take(1))).slice(0, 1))).toEqual([1]);
    second.dispose();
    expect(logOf(topic())).toEqual([]);
  });

  it('gives the current message once to a subscriber that its handler adds', () => {
    const { room, publish } = open();
    const topic = room({ ...options, replay: 2 });
    let logs;
    topic.subscribe(({ seq }) => seq === 2 && (logs = [topic, room({ ...options, replay: 2 })].map(logOf)));
    publish(1, 2, 3);
    expect(logs.map(numbers)).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  it('is off by default, and needs a limit', () => {
    const { room, publish } = open();
    logOf(room(options));
    publish(1);
    expect(logOf(room(options))).toEqual([]);
    for (const replay of [-1, 1.5, Infinity]) expect(() => room({ replay })).toThrow(RangeError);
  });
});

describe('replay among the topics of one key', () => {
  it.each([
    ['another match', { replay: 1, match: ({ seq }) => seq === 1 }, { replay: 1, match: ({ seq }) => seq === 2 }, [2]],
    ['a smaller replay', { replay: 1 }, { replay: 3 }, [1, 2, 3]],
  ])('is not limited by an older topic with %s', (_, older, options, expected) => {
    const { room, publish } = open();
    logOf(room(older));
    logOf(room(options));
    publish(1, 2, 3);
    expect(numbers(logOf(room(options)))).toEqual(expected);
  });

  it('keeps nothing that only a topic without replay has delivered', () => {
    const { room, publish } = open();
    const alerts = { match: ({ seq }) => seq === 1 };
    logOf(room({ replay: 1, match: ({ seq }) => seq === 2 }));
    logOf(room(alerts));
    publish(1, 2);
    expect([numbers(logOf(room(alerts))), numbers(logOf(room({ replay: 1 })))]).toEqual([[], [2]]);
  });

  it('keeps the messages that matched the id of an earlier connection', () => {
    const { socket, room, attempts } = open();
    const options = { replay: 5, subscribe: ({ id }) => id, match: (message, { id }) => message.id === id };
    const publish = (seq) =>
      attempts.at(-1).fire('message', { data: JSON.stringify({ id: attempts.at(-1).sent[0], seq }) });
    logOf(room(options));
    publish(1);
    socket.reconnect();
    attempts.at(-1).fire('open');
    publish(2);
    expect(numbers(logOf(room(options)))).toEqual([1, 2]);
  });
});
