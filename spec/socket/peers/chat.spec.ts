import { once } from 'node:events';
import { expect, it, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { openChat } from '../../../docs/examples/sockets/chat-client';
import { createRoom } from '../../../docs/examples/sockets/chat-server';
import { logOf, own } from '../../support/helpers';
import { until } from '../server';

async function start() {
  const [server, room] = [new WebSocketServer({ host: '127.0.0.1', port: 0 }), createRoom('lobby')];
  await once(server.on('connection', room.serve), 'listening');
  own(() => void server.close());
  const url = `ws://127.0.0.1:${server.address().port}`;
  const chat = openChat(url, 'lobby', { WebSocket, retry: { minDelay: 1 } });
  return { server, room, url, ...chat, errors: logOf(own(chat.socket).errors), heard: logOf(chat.lines) };
}

it('works on a page without crypto.randomUUID', async () => {
  const { say, heard } = await start();
  vi.stubGlobal('crypto', { getRandomValues: crypto.getRandomValues.bind(crypto) });
  own(() => vi.unstubAllGlobals());
  await say('hello');
  expect(heard).toMatchObject([{ text: 'hello' }]);
});

it("serves the others after a client's invalid messages and frames", async () => {
  const { url, say, heard } = await start();
  const other = new WebSocket(url);
  await once(other, 'open');
  const deep = '['.repeat(100_000) + ']'.repeat(100_000);
  for (const text of ['{', 'null', '{"type":"join","after":{"valueOf":1}}', `{"type":"say","id":"1","text":${deep}}`])
    other.send(text);
  other.send(Buffer.from([0xff]), { binary: false });
  await once(other, 'close');
  await expect(say('x'.repeat(2001))).rejects.toThrow('too long');
  await say('hello');
  expect(heard).toMatchObject([{ seq: 1, text: 'hello' }]);
});

it('gives a gap to a client that was away for longer than the log lasts', async () => {
  const { server, room, say, heard, errors } = await start();
  await say('first');
  server.clients.forEach((peer) => peer.terminate());
  for (let n = 0; n < 1001; n++) room.publish('missed');
  await until(() => expect(heard).toHaveLength(1001));
  expect([heard[1].seq, errors]).toMatchObject([3, [{ code: 'gap' }]]);
});
