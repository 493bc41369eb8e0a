import { SocketError } from 'belfry/socket';
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { connected, until } from '../server';

// At this length, a pattern that is quadratic would outlast the test's timeout.
const LENGTH = 4_000_000;

it.each(['/', '/a', '//a', '//@', 'a', '? '])('gives a short error for a field of endless %j', async (unit) => {
  const { server, messages, errors } = await connected({ schema: v.object({ n: v.number() }) });
  server.send({ n: unit.repeat(LENGTH / unit.length) });
  server.send({ n: 1 });
  await until(() => expect(messages).toEqual([{ n: 1 }]));
  expect(errors).toMatchObject([{ code: 'invalid', message: expect.stringMatching(/^Dropped.{0,300}$/) }]);
});

it.each([
  ['wss://user:secret@example.com:8/v1/secret?key=secret#secret', 'wss://example.com:8'],
  ['https://example.com?secret', 'https://example.com'],
  ['ws://[::1]/secret42', 'ws://[::1]'],
  ['/live?secret', '/live'],
  [`wss://user:${'secret'.repeat(99)}@example.com`, 'wss://example.com'],
])('shows no secret of a URL in a cause (%#)', (url, shown) => {
  expect(new SocketError('connect', 'Failed', new Error(`${url} is down`)).message).toBe(`Failed: ${shown} is down`);
});
