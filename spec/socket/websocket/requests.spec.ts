import { EventSocket } from 'belfry/socket';
import { describe, expect, it, vi } from 'vitest';
import { throwing } from '../../support/helpers';
import { connected } from '../server';
import { scripted } from './scripted';

function open(options?) {
  const client = scripted({ route: (message) => message.id, ...options });
  client.attempts[0].fire('open');
  const receive = (message) => client.attempts.at(-1).fire('message', { data: JSON.stringify(message) });
  return { ...client, receive };
}

describe('a request by key', () => {
  it('gets the reply for its key, in any order, with one call of route for each message', async () => {
    const route = vi.fn((message) => message.id);
    const { socket, receive } = open({ route });
    const replies = [1, 2, 2, '2'].map((key) => socket.request({ id: key }, { key }));
    for (const id of ['2', 3, 2, 1]) receive({ id });
    expect(await Promise.all(replies)).toEqual([{ id: 1 }, { id: 2 }, { id: 2 }, { id: '2' }]);
    expect(route).toHaveBeenCalledTimes(4);
  });

  it('takes only a message that comes after it was sent, and is sent again with resend', async () => {
    const { socket, attempts, receive } = open({ maxBuffered: 0 });
    socket.send('fills the buffer');
    const reply = socket.request('asked', { key: 0 }, { whenDisconnected: 'resend' });
    receive({ id: 0, early: true });
    attempts[0].bufferedAmount = 0;
    vi.advanceTimersByTime(10);
    socket.reconnect();
    attempts[1].fire('open');
    receive({ id: 0 });
    expect([await reply, attempts.map(({ sent }) => sent.at(-1))]).toEqual([{ id: 0 }, ['asked', 'asked']]);
  });

  it('survives a route that throws', async () => {
    const { socket, receive, codes } = open();
    const reply = socket.request('asked', { key: 1 });
    receive(null);
    receive({ id: 1 });
    expect([await reply, codes()]).toEqual([{ id: 1 }, ['match']]);
  });

  it('works in a handshake', async () => {
    let welcome;
    const handshake = async (connection) => (welcome = await connection.request({ id: 'hi' }, { key: 'hi' }));
    await connected({ route: (message) => message.id, handshake }, (message, peer) =>
      peer.send(JSON.stringify(message)),
    );
    expect(welcome).toEqual({ id: 'hi' });
  });

  it.each([
    [undefined, { key: 1 }, /^options.route must be/],
    [String, {}, /^match must be a function or \{ key \}/],
    [String, { key: {} }, /^match.key must be/],
    [String, { id: 1 }, /^A key of match must be key/],
  ])('refuses the route %s with %j', (route, match, message) => {
    expect(() => new EventSocket('ws://127.0.0.1:1', { route }).request(1, match)).toThrow(message);
  });
});

describe('requests by match', () => {
  it('cost about two calls of match each when their replies come in order', async () => {
    const { socket, receive } = open();
    let calls = 0;
    const ids = [...Array(2000).keys()];
    const replies = ids.map((id) => socket.request(id, (message) => ++calls && message === id));
    ids.forEach(receive);
    expect(await Promise.all(replies)).toEqual(ids);
    expect(calls).toBeLessThan(2.5 * ids.length);
  });

  it('all get a message that they match, while they are few', async () => {
    const { socket, receive } = open();
    const replies = ['a', 'b', 'a'].map((name) => socket.request(name, (message) => message === name));
    ['a', 'b'].forEach(receive);
    expect(await Promise.all(replies)).toEqual(['a', 'b', 'a']);
  });

  it('get one reply that answers a run of them, however many they are', async () => {
    const { socket, receive } = open();
    const failing = socket.request('first', throwing('failed'));
    const replies = Array.from({ length: 200 }, (_, id) => socket.request(id, ({ upTo }) => id <= upTo));
    for (const upTo of [99, 199]) receive({ upTo });
    await expect(failing).rejects.toMatchObject({ code: 'match' });
    expect((await Promise.all(replies)).map(({ upTo }) => upTo)).toEqual([
      ...Array(100).fill(99),
      ...Array(100).fill(199),
    ]);
  });
});
