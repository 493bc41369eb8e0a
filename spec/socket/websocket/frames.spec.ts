import { describe, expect, it } from 'vitest';
import { throwing } from '../../support/helpers';
import { connected, createSocket, IMPLEMENTATIONS, startServer, until } from '../server';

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
