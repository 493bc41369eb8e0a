import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { logOf, throwing } from '../../support/helpers';
import { connected, createSocket, IMPLEMENTATIONS, startServer, until } from '../server';
import { scripted } from './scripted';

const raw = { encode: (bytes) => bytes, decode: (frame) => frame };

describe.each(IMPLEMENTATIONS)('on $name', ({ WebSocket }) => {
  it('sends what a reused buffer held at each call', async () => {
    const server = await startServer();
    const { socket } = createSocket(server.url, { WebSocket, codec: raw });
    const bytes = new Uint8Array(2);
    const uses = [
      () => socket.topic({ subscribe: bytes, match: Boolean }).subscribe(),
      () => socket.send(bytes),
      () => socket.send(bytes.buffer),
      () => socket.send(new DataView(bytes.buffer, 1)),
    ];
    uses.forEach((use, index) => use(bytes.fill(index)));
    bytes.fill(9);
    await until(() => expect(server.received).toEqual([[[0, 0], [1, 1], [2, 2], [3]]]));
  });

  it('ignores empty frames, unless the codec is your own', async () => {
    const clients = [await connected({ WebSocket }), await connected({ WebSocket, codec: raw })];
    for (const { server } of clients) for (const frame of ['1', '', Buffer.alloc(0), '2']) server.peer.send(frame);
    await until(() =>
      expect(clients.flatMap(({ messages, errors }) => [messages, errors])).toEqual([
        [1, 2],
        [],
        ['1', '', new ArrayBuffer(0), '2'],
        [],
      ]),
    );
  });
});

it('does not decode what ignore picks, and loses one frame if it throws', async () => {
  const ignore = (frame) => (frame === 'bad' ? throwing('failed')() : frame === 'pong');
  const { server, messages, errors } = await connected({ ignore });
  for (const frame of ['1', 'pong', '', 'bad', '2']) server.peer.send(frame);
  await until(() => expect(messages).toEqual([1, 2]));
  expect(errors).toMatchObject([{ code: 'decode', message: 'ignore threw: failed' }]);
});

describe('decodeAll', () => {
  const codec = { encode: JSON.stringify, decodeAll: (frame) => frame.split('\n').filter(Boolean).map(JSON.parse) };

  it('gives any number of messages for a frame, each checked by itself', () => {
    const { socket, attempts, codes } = scripted({ codec, schema: z.number() });
    const log = logOf(socket.messages);
    attempts[0].fire('open');
    for (const data of ['1\n2', '', '3\n"x"\n4', '5\n{', '6']) attempts[0].fire('message', { data });
    expect([log, codes()]).toEqual([
      [1, 2, 3, 4, 6],
      ['invalid', 'decode'],
    ]);
  });

  it('stops when a handler closes the socket', () => {
    const { socket, attempts } = scripted({ codec });
    const log = logOf(socket.messages);
    socket.messages.subscribe(() => socket.close());
    attempts[0].fire('open');
    attempts[0].fire('message', { data: '1\n2' });
    expect(log).toEqual([1]);
  });
});
