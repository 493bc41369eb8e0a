import { describe, expect, it } from 'vitest';
import { createSocket, IMPLEMENTATIONS, startServer, until } from '../server';

const RESEND = { whenDisconnected: 'resend' };
const LIMIT = 1000;

describe.each(IMPLEMENTATIONS)("a message above the server's size limit, on $name", ({ WebSocket }) => {
  async function start(reply = true) {
    const answer = ({ id }, peer) => reply && peer.send(JSON.stringify({ id }));
    const server = await startServer(answer, { maxPayload: LIMIT });
    const client = createSocket(server.url, { WebSocket, route: ({ id }) => id });
    const request = (id, text) => client.socket.request({ id, text }, { key: id }, RESEND).catch(({ code }) => code);
    return { ...client, server, request };
  }

  it('rejects with too-large, and the requests around it are answered', async () => {
    const { request, server } = await start();
    const replies = [request(1, 'a'), request(2, 'x'.repeat(LIMIT)), request(3, 'b')];
    expect([await Promise.all(replies), server.peers.length]).toEqual([[{ id: 1 }, 'too-large', { id: 3 }], 2]);
  });

  it('rejects each of several', async () => {
    const { request } = await start();
    const replies = [request(1, 'x'.repeat(LIMIT)), request(2, 'x'.repeat(2 * LIMIT)), request(3, 'a')];
    expect(await Promise.all(replies)).toEqual(['too-large', 'too-large', { id: 3 }]);
  });

  it('counts bytes, and not characters', async () => {
    const { request } = await start();
    const replies = [request(1, '€'.repeat(LIMIT / 2)), request(2, 'x'.repeat(LIMIT - 100))];
    expect(await Promise.all(replies)).toEqual(['too-large', { id: 2 }]);
  });

  it('goes to errors if it was no request, and a waiting request is sent again', async () => {
    const { socket, server, request, codes } = await start(false);
    const reply = request(1, 'a');
    socket.send({ text: 'x'.repeat(LIMIT) });
    await until(() => expect(server.received[1]).toEqual([{ id: 1, text: 'a' }]));
    server.send({ id: 1 });
    expect([await reply, codes()]).toEqual([{ id: 1 }, ['too-large']]);
  });
});
