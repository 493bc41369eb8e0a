import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createClient } from 'graphql-ws';
import { expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { fromGraphql } from '../../docs/examples/protocols/graphql';
import { deferred, logOf, own } from '../support/helpers';
import { until } from './support/processes';

// Both come from Node's loader, because graphql refuses a schema from a second copy of itself.
const require = createRequire(import.meta.url);
const { buildSchema } = require('graphql');
const { useServer } = require('graphql-ws/use/ws');

async function start() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const live = new Set();
  function count() {
    const [ended, numbers] = [deferred(), [1, 2]];
    const iterator = {
      [Symbol.asyncIterator]: () => iterator,
      next: async () => (numbers.length ? { value: { count: numbers.shift() } } : ended.promise),
      async return() {
        live.delete(iterator);
        ended.resolve({ done: true });
        return { done: true };
      },
    };
    live.add(iterator);
    return iterator;
  }
  const schema = buildSchema('type Query { hello: String } type Subscription { count: Int }');
  useServer({ schema, roots: { query: { hello: 'world' }, subscription: { count } } }, server);
  await once(server, 'listening');
  own(() => void server.close());
  const url = `ws://127.0.0.1:${server.address().port}`;
  return { server, live, client: createClient({ url, webSocketImpl: WebSocket, retryWait: async () => {} }) };
}

const counts = (...numbers) => numbers.map((count) => ({ data: { count } }));

it('subscribes again after a cut, and ends the subscription and the connection on disposal', async () => {
  const { server, live, client } = await start();
  const results = [];
  const subscription = fromGraphql(client, { query: 'subscription { count }' }).subscribe((each) => results.push(each));
  await until(() => expect(results).toEqual(counts(1, 2)));

  server.clients.forEach((peer) => peer.terminate());
  await until(() => expect([results, live.size]).toEqual([counts(1, 2, 1, 2), 1]));

  subscription.dispose();
  await until(() => expect([live.size, server.clients.size]).toEqual([0, 0]));
});

it('completes after the result of a query, and fails for an invalid one', async () => {
  const { client } = await start();
  const logs = ['{ hello }', '{ goodbye }'].map((query) => logOf(fromGraphql(client, { query })));
  await until(() =>
    expect(logs).toMatchObject([
      [{ data: { hello: 'world' } }, 'complete'],
      [{ error: [{ message: expect.stringContaining('goodbye') }] }],
    ]),
  );
});
