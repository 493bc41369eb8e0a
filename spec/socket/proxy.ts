import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { own } from '../support/helpers';

/**
 * A TCP proxy on loopback, before `port`. `relay(chunk, link)` stands in for passing a chunk on, and no more is read
 * from that side until it has finished. `link.up` is true for what goes to the server.
 */
export async function startProxy(port, relay) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    const state = {};
    const cut = () => [client, upstream].forEach((socket) => socket.destroy());
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      const link = {
        up: from === client,
        state,
        cut,
        write: (bytes) => to.destroyed || to.write(bytes),
        /** Closes the side that this link reads from, and tells the other side nothing. */
        abandon() {
          state.isAbandoned = true;
          from.destroy();
        },
      };
      let relayed;
      sockets.add(from);
      from.on('error', cut);
      from.on('data', async (chunk) => {
        from.pause();
        await (relayed = relay(chunk, link));
        from.resume();
      });
      from.on('close', async () => {
        sockets.delete(from);
        await relayed;
        if (!state.isAbandoned) to.destroySoon();
      });
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  own(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { url: `ws://127.0.0.1:${server.address().port}`, sockets };
}

/** A relay that holds one direction to about `bytesPerMs`. */
export const throttle = (up, bytesPerMs) => (chunk, link) => {
  link.write(chunk);
  if (link.up === up) return sleep(chunk.length / bytesPerMs);
};
