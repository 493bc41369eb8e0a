import { getEventListeners, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { openChat } from '../../../docs/examples/sockets/chat-client';
import { createRoom } from '../../../docs/examples/sockets/chat-server';
import { logOf, own } from '../../support/helpers';
import { startProxy } from '../proxy';
import { IMPLEMENTATIONS, until } from '../server';

const FAULTS = 1000;
const ROOMS = ['a', 'b', 'c', 'd', 'e', 'f'];
const QUICK = { retry: { minDelay: 1, maxDelay: 4 } };

// One for each connection, `at` so many bytes into one direction. The upgrade takes about 200, and the login the next.
const PLAN = fc.sample(
  fc.record({
    kind: fc.constantFrom('cut', 'cut', 'cut', 'cut', 'stall', 'throttle'),
    up: fc.boolean(),
    at: fc.oneof(fc.nat(260), fc.nat(1500)),
  }),
  { seed: 20261221, numRuns: FAULTS * 5, unbiased: true },
);

/** `serve` gets each connection, and the room that its URL names. */
async function startServer(serve) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (peer, { url }) =>
    serve(
      peer.on('error', () => {}),
      url.slice(1),
    ),
  );
  await once(server, 'listening');
  own(() => void server.close());
  return server;
}

/** A relay that follows `PLAN` until `FAULTS` have struck. After a stall, what was held still arrives, late. */
function createSaboteur(onFault) {
  const [plan, struck] = [[...PLAN], []];
  async function relay(chunk, { state, up, write, cut }) {
    const fault = (state.fault ??= { ...plan.shift() });
    const before = fault.at;
    if (fault.up !== up || struck.length >= FAULTS || (fault.at -= chunk.length) >= 0) return write(chunk);
    struck.push({ kind: fault.kind, inUpgrade: /^(GET|HTTP)/.test(chunk), inChunk: before > 0 });
    onFault();
    state.fault = { ...plan.shift(), up: !up };
    write(chunk.subarray(0, before));
    if (fault.kind === 'cut') return cut();
    const step = fault.kind === 'stall' ? chunk.length : 50;
    for (let at = before; at < chunk.length; at += step) {
      await sleep(fault.kind === 'stall' ? 150 : 1);
      write(chunk.subarray(at, at + step));
    }
  }
  return { relay, struck };
}

function watchTimers() {
  const spies = ['setTimeout', 'setInterval'].map((name) => vi.spyOn(globalThis, name));
  own(() => spies.forEach((spy) => spy.mockRestore()));
  return () => spies.flatMap(({ mock }) => mock.results).filter(({ value }) => !value._destroyed && value.hasRef());
}

it.each(IMPLEMENTATIONS)(
  `gives every event once and in order, both ways, through ${FAULTS} faults, on $name`,
  async ({ name, WebSocket }) => {
    const liveTimers = watchTimers();
    const rooms = Object.fromEntries(ROOMS.map((room) => [room, createRoom(room)]));
    const server = await startServer((peer, room) => rooms[room].serve(peer));
    const news = [];
    const { relay, struck } = createSaboteur(() => {
      if (struck.length % 5) return;
      news.push(`news ${news.length}`);
      for (const room of ROOMS) rooms[room].publish(news.at(-1));
    });
    const proxy = await startProxy(server.address().port, relay);
    const connections = [];
    class Recorded extends WebSocket {
      constructor(...args) {
        super(...args);
        connections.push(this);
      }
    }

    // A busy machine makes these times run out early, which is only one more fault.
    const chats = ROOMS.map((room) => {
      const chat = openChat(`${proxy.url}/${room}`, room, {
        ...QUICK,
        WebSocket: Recorded,
        connectTimeout: 500,
        heartbeat: { message: { type: 'ping' }, interval: 20, timeout: 60 },
        handshake: (connection) => connection.request({ type: 'ping' }, Boolean),
      });
      return { ...chat, errors: logOf(own(chat.socket).errors), heard: logOf(chat.lines), said: [] };
    });
    async function talk({ say, said }) {
      while (struck.length < FAULTS) await say((said[said.length] = `line ${said.length} €`));
    }
    await Promise.all(chats.flatMap((chat) => [chat, chat, chat].map(talk)));

    for (const { heard, said } of chats) {
      await until(() => expect(heard.length).toBeGreaterThanOrEqual(said.length + news.length));
      const texts = (start) => heard.map(({ text }) => text).filter((text) => text.startsWith(start));
      expect([texts('line'), texts('news')]).toEqual([said, news]);
      expect(heard.map(({ seq }) => seq)).toEqual(heard.map((_, index) => index + 1));
      expect(said.length).toBeGreaterThan(20);
    }
    const codes = new Set(chats.flatMap(({ errors }) => errors.map(({ code }) => code)));
    codes.delete('connect-timeout');
    expect(codes).toEqual(new Set(['connect', 'handshake', 'heartbeat-timeout']));
    const sorts = struck.filter(({ inChunk }) => inChunk).map(({ kind, inUpgrade }) => `${kind} ${inUpgrade}`);
    expect([struck.length, new Set(sorts).size]).toEqual([FAULTS, 6]);

    expect(chats.flatMap(({ socket }) => socket.dispose())).toEqual([]);
    await until(() => expect([server.clients.size, proxy.sockets.size, liveTimers()]).toEqual([0, 0, []]));
    // Node 22 gives no close event after a failed attempt, so the two listeners that wait for it stay with the object.
    const events = name === 'ws' ? ['open', 'message', 'error', 'close'] : ['open', 'message'];
    expect(connections.flatMap((each) => events.flatMap((event) => getEventListeners(each, event)))).toEqual([]);
  },
);

it('gives a gap when the server has lost its log, and goes on from the new one', async () => {
  let room = createRoom('lobby');
  const server = await startServer((peer) => room.serve(peer));
  const { socket, lines, say } = openChat(`ws://127.0.0.1:${server.address().port}`, 'lobby', { ...QUICK, WebSocket });
  const [errors, heard] = [own(socket).errors, lines].map(logOf);
  await Promise.all(['one', 'two'].map(say));
  server.clients.forEach((peer) => peer.terminate());
  room.publish('lost');
  room = createRoom('lobby');
  await Promise.all(['three', 'four'].map(say));
  expect([heard.map(({ text }) => text), errors]).toMatchObject([
    ['one', 'two', 'three', 'four'],
    [{ code: 'gap', message: "Topic 'lobby' has a gap: after 2 came 1 of a new epoch" }],
  ]);
});
