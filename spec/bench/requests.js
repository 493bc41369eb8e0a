// The cost of many pending requests. It runs in a process of its own, so that the server's CPU time doesn't count.
import { nextEvent } from 'belfry';
import { EventSocket } from 'belfry/socket';
import { filter } from 'rxjs';
import { WebSocket } from 'ws';
import { createMemorySocket } from './memory-socket.js';

const TOTAL = 10_000;
const WAYS = {
  key: (id) => ({ key: id }),
  match: (id) => (message) => message.id === id,
};

/**
 * Returns the CPU time in ns for each request, when `TOTAL` of them are made and answered, `pending` at a time.
 * Without the `url` of an echo server, the WebSocket is one in memory.
 */
async function time({ way, url }, pending) {
  const memory = url ? undefined : createMemorySocket();
  const options = { WebSocket: memory?.WebSocket ?? WebSocket, route: ({ id }) => id };
  const socket = new EventSocket(url ?? 'ws://127.0.0.1', options);
  socket.open();
  await nextEvent(socket.status.pipe(filter((status) => status === 'open')));
  const peer = await memory?.opened;
  const ids = [...Array(pending).keys()];
  const before = process.cpuUsage();
  for (let made = 0; made < TOTAL; made += pending) {
    const replies = ids.map((id) => socket.request({ id }, WAYS[way](id)));
    if (peer) for (const id of ids) peer.receive(`{"id":${id}}`);
    if ((await Promise.all(replies)).some((reply, id) => reply.id !== id)) throw new Error('A reply went astray');
  }
  const { user, system } = process.cpuUsage(before);
  socket.dispose();
  return ((user + system) * 1000) / TOTAL;
}

export async function measure(setup) {
  const best = { small: Infinity, large: Infinity };
  for (let turn = 0; turn < 6; turn++) {
    best.small = Math.min(best.small, await time(setup, 1000));
    best.large = Math.min(best.large, await time(setup, 10_000));
  }
  return best;
}
