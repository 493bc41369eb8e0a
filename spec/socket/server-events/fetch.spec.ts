import { once } from 'node:events';
import { createServer } from 'node:http';
import { nextEvent } from 'belfry';
import { fromServerEvents } from 'belfry/socket';
import * as v from 'valibot';
import { afterAll, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { own } from '../../support/helpers';
import { serveScript } from './event-server';
import { describeFetchedEvents } from './scenarios';

const server = createServer(serveScript).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => [server.closeAllConnections(), server.close()]);

const script = describeFetchedEvents(() => `http://127.0.0.1:${server.address().port}`);

it('uses fetch where there is no EventSource, and gets past a connection that is reset', async () => {
  vi.stubGlobal('EventSource', undefined);
  own(() => vi.unstubAllGlobals());
  const { url } = script({ chunks: ['retry: 1\n\n'] }, { status: 0 }, { chunks: ['data: 1\n\n'] });
  expect(await nextEvent(fromServerEvents(url))).toBe('1');
});

it.each([
  ['Zod', z.object({ n: z.number() })],
  ['Valibot', v.object({ n: v.number() })],
])('checks what decode gives against a schema of %s', async (_, schema) => {
  const { url } = script({ chunks: ['data: {"n":"1"}\n\ndata: {"n":2}\n\n'] });
  const onError = vi.fn();
  expect(await nextEvent(fromServerEvents(url, { request: {}, decode: JSON.parse, schema, onError }))).toEqual({
    n: 2,
  });
  expect(onError.mock.calls).toMatchObject([[{ code: 'invalid', issues: [{}] }]]);
});
