import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { own } from '../../support/helpers';

const LIMIT = 16 * 2 ** 20;
const CLIENT = '.cache/small-heap-client.mjs';
buildSync({
  entryPoints: ['spec/socket/peers/small-heap-client.js'],
  outfile: CLIENT,
  bundle: true,
  format: 'esm',
  platform: 'node',
  external: ['ws'],
  alias: { belfry: './src/index.ts', 'belfry/socket': './src/socket/index.ts' },
});

/** Rejects if the process runs out of memory, or ends in any other way than by receiving 'good'. */
async function runClient(role, url) {
  const running = promisify(execFile)(process.execPath, ['--max-old-space-size=256', CLIENT, role, url]);
  own(() => void running.child.kill());
  const { stdout, stderr } = await running;
  return { ...JSON.parse(stdout), stderr };
}

/** Most cases take seconds, so only `.ci/small-heap` runs them. */
const slow = it.runIf(process.env.BELFRY_ALL_LIMITS);
const tooLarge = { lengths: [], errors: [expect.stringMatching(/^too-large: Dropped an? \w+ .{0,80}$/)] };

describe('an event stream', () => {
  const chunk = (text) => `${Buffer.byteLength(text).toString(16)}\r\n${text}\r\n`;

  /** Sends `start`, then `count` HTTP chunks of `unit`, then `end`. The HTTP is written here to keep tiny chunks apart. */
  async function serve(start, unit, count, end = '\n\ndata: good\n\n') {
    function* response() {
      yield 'HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n' + chunk(start);
      const perWrite = Math.ceil(65_536 / unit.length);
      for (let left = count; left > 0; left -= perWrite) yield chunk(unit).repeat(Math.min(left, perWrite));
      yield chunk(end);
    }
    const server = createServer((peer) =>
      Readable.from(response()).pipe(peer.on('error', () => {}).resume(), { end: false }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    own(() => void server.close());
    return `http://127.0.0.1:${server.address().port}`;
  }
  const read = async (...body) => runClient('events', await serve(...body));

  it('refuses an event of endless short lines', async () => {
    expect(await read(':\n', 'data: x\n'.repeat(8192), 1100)).toMatchObject(tooLarge);
  });

  slow.each([
    ['in one piece', 'data: ', 'x'.repeat(2 ** 20), 300],
    ['of wide characters', 'data: ', '€'.repeat(2 ** 18), 100],
    ['of empty lines', ':\n', 'data\r'.repeat(8192), 2100],
    ['in tiny chunks', 'data: ', 'x'.repeat(16), LIMIT / 16 + 1],
    ['of short lines between long comments', ':\n', `data: ${'x'.repeat(500)}\n:${'y'.repeat(9000)}\n`, 34_000],
    ['with an endless id', 'id: ', 'x'.repeat(2 ** 20), 300],
    ['with an endless name, in tiny chunks', 'event: ', 'x', 100_000],
  ])('refuses an event %s', async (_, ...body) => {
    expect(await read(...body)).toMatchObject(tooLarge);
  });

  slow.each([
    ['in one piece', 'data: ', 'x'.repeat(2 ** 20), 16, '\n\ndata: good\n\n'],
    ['in short lines', ':\n', 'data: x\n'.repeat(8192), 1024, 'data\n\ndata: good\n\n'],
    ['in tiny chunks', 'data: ', 'x'.repeat(16), LIMIT / 16, '\n\ndata: good\n\n'],
  ])('delivers an event of exactly the limit %s', async (_, ...body) => {
    expect(await read(...body)).toMatchObject({ lengths: [LIMIT], errors: [] });
  });

  slow('skips a comment that is larger than the heap', async () => {
    expect(await read(':', 'x'.repeat(2 ** 20), 300)).toMatchObject({ lengths: [], errors: [] });
  });

  it('logs a bad event if there is no handler, and the process lives', async () => {
    const url = await serve('data: {', 'x', 1, '\n\ndata: "good"\n\n');
    expect((await runClient('events without a handler', url)).stderr).toMatch(/SocketError: Couldn't decode/);
  });
});

describe('a socket', () => {
  /** `misbehave` gets the first connection. Then 'good' is sent, on that connection and on any later one. */
  async function read(misbehave, role = 'socket') {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.once('connection', misbehave);
    server.on('connection', (peer) => peer.on('error', () => {}).send('"good"'));
    await once(server, 'listening');
    own(() => void server.close());
    return runClient(role, `ws://127.0.0.1:${server.address().port}`);
  }

  const inFragments = (text, count) => (peer) => {
    for (let sent = 1; sent <= count; sent++) peer.send(text, { fin: sent === count });
  };

  slow.each([
    ['in one piece', (peer) => peer.send('x'.repeat(LIMIT + 1))],
    ['of 99 MiB with a wide character', (peer) => peer.send('€'.padEnd(99 * 2 ** 20, 'x'))],
    ['of binary data', (peer) => peer.send(Buffer.alloc(99 * 2 ** 20))],
    ['in short fragments', inFragments('x'.repeat(2048), 9000)],
  ])('refuses a message %s', async (_, misbehave) => {
    expect(await read(misbehave)).toMatchObject(tooLarge);
  });

  slow.each([
    ['of 300 MiB', inFragments(Buffer.alloc(2 ** 20), 300), /^connect: .*payload size/],
    ['in endless tiny fragments', inFragments('x', 100_000), /^connect: .*fragments/],
  ])('reconnects when ws itself refuses a message %s', async (_, misbehave, error) => {
    expect(await read(misbehave)).toMatchObject({ lengths: [], errors: [expect.stringMatching(error)] });
  });

  slow('delivers a message of exactly the limit', async () => {
    const message = JSON.stringify('x'.repeat(LIMIT - 2));
    expect(await read((peer) => peer.send(message))).toMatchObject({ lengths: [LIMIT - 2], errors: [] });
  });

  slow('fails a loop that has fallen behind a flood', async () => {
    const message = JSON.stringify('x'.repeat(4000));
    const flood = (peer) => Array.from({ length: 80_000 }, () => peer.send(message));
    expect((await read(flood, 'slow loop')).errors).toEqual([expect.stringMatching(/^RangeError/)]);
  });

  slow('refuses to queue more for a peer that has stopped reading', async () => {
    const stall = (peer) => [peer.pause(), peer.send('"start"'), own(() => peer.terminate())];
    expect((await read(stall, 'sender')).errors).toEqual([expect.stringMatching(/^queue-full/)]);
  });

  it('logs a bad frame if there is no handler, and the process lives', async () => {
    const { stderr } = await read((peer) => peer.send('{'), 'socket without a handler');
    expect(stderr).toMatch(/SocketError: Couldn't decode/);
  });
});
