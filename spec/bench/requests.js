// The cost of many pending requests, in a process of its own.
import { EventSocket } from 'belfry/socket';
import { createMemorySocket } from './memory-socket.js';

const TOTAL = 10_000;
const WAYS = {
  key: (id) => ({ key: id }),
  match: (id) => (message) => message.id === id,
};

/** Returns the time in ns for each request, when `TOTAL` of them are made and answered, `pending` at a time. */
async function time(way, pending) {
  const { WebSocket, opened } = createMemorySocket();
  const socket = new EventSocket('ws://127.0.0.1', { WebSocket, route: ({ id }) => id });
  socket.open();
  const peer = await opened;
  const ids = [...Array(pending).keys()];
  const start = performance.now();
  for (let made = 0; made < TOTAL; made += pending) {
    const replies = ids.map((id) => socket.request({ id }, WAYS[way](id)));
    for (const id of ids) peer.receive(`{"id":${id}}`);
    if ((await Promise.all(replies)).some((reply, id) => reply.id !== id)) throw new Error('A reply went astray');
  }
  socket.dispose();
  return ((performance.now() - start) * 1e6) / TOTAL;
}

export async function measure(way) {
  const best = { small: Infinity, large: Infinity };
  for (let turn = 0; turn < 8; turn++) {
    best.small = Math.min(best.small, await time(way, 1000));
    best.large = Math.min(best.large, await time(way, 10_000));
  }
  return best;
}
