import { fakeHub } from 'belfry/testing';
import { deferred } from '../../support/helpers';

/** Has the same methods and controls as the real test servers, as far as a server in memory can. */
function startFake() {
  const [lines, calls, released] = [[], [], deferred()];
  const rooms = new Set();
  const record = (...call) => void calls.push(call.join(' ').trim());
  const linesOf = (room) => lines.filter((line) => line.room === room);
  let fake;
  let made = 0;

  function publish(room, text) {
    const line = { room, seq: linesOf(room).length + 1, text };
    lines.push(line);
    if (rooms.has(room)) fake.emit('said', line);
    return line.seq;
  }

  const methods = {
    async Join(room, after) {
      record('Join', room, after);
      if (room === 'vip') throw new Error('Members only');
      const connection = made;
      if (room === 'slow') await released.promise;
      if (connection !== made) return;
      rooms.add(room);
      for (const line of linesOf(room).slice(after ?? 0)) fake.emit('said', line);
    },
    Leave(room) {
      rooms.delete(room);
      record('Leave', room);
    },
    Say: (room, text) => record('Say', room, text) ?? publish(room, text),
    Echo: (value) => value,
    Hold: () => record('Hold') ?? released.promise.then(() => 'released'),
    Burst(count) {
      for (let tick = 1; tick <= count; tick++) fake.emit('tick', tick);
    },
  };

  function toHub(options) {
    fake = fakeHub(methods, options);
    fake.hub.status.subscribe((status) => {
      if (status !== 'open') return rooms.clear();
      made++;
      queueMicrotask(() => fake.emit('welcome', 'hello'));
    });
    return fake.hub;
  }

  const isOpen = () => fake.hub.status.value === 'open';
  return {
    // The scenarios hand the network's `url` to `createClient`, and that client to `toHub`.
    network: { url: { toHub, isOpen }, goOffline: () => fake.disconnect(), goOnline: () => fake.connect() },
    state: () => ({ made, open: Number(isOpen()), calls }),
    publish,
    release: released.resolve,
    emit: (name, ...args) => fake.emit(name, ...args),
  };
}

/** `fakeHub`, for the scenarios that the real servers share. */
export const fake = {
  name: 'fakeHub',
  startServer: startFake,
  createClient: (client) => client,
  toHub: (client, options) => client.toHub(options),
  isStopped: (client) => !client.isOpen(),
};
