import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, expect, it } from 'vitest';
import { ask } from '../../../docs/examples/sockets/ask';
import { logOf } from '../../support/helpers';
import { serveScript } from './event-server';

const server = createServer(serveScript).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => [server.closeAllConnections(), server.close()]);

const PART = 'data: Bells\n\n';
const failure = (message) => ({ error: { message } });

it.each([
  ['ends with done', { chunks: [PART, 'event: done\ndata:\n\n'], stays: true }, ['Bells', 'complete']],
  ['ends between two parts', { chunks: [PART] }, ['Bells', failure('The answer was cut short')]],
  ['ends within a part', { chunks: [PART, 'data: ri'] }, ['Bells', failure('The answer was cut short')]],
  ['ends with an error', { chunks: [PART, 'event: error\ndata: Overloaded\n\n'] }, ['Bells', failure('Overloaded')]],
  ['is refused', { status: 429, chunks: ['Too many'] }, [{ error: { response: { status: 429, body: 'Too many' } } }]],
])("the guide's POST recipe, for an answer that %s", async (_, step, expected) => {
  const steps = encodeURIComponent(JSON.stringify([step]));
  const log = logOf(
    ask(`http://127.0.0.1:${server.address().port}/script/${crypto.randomUUID()}?steps=${steps}`, 'Why?'),
  );
  await expect.poll(() => log).toMatchObject(expected);
});
