import { EventSocket, fromMessages } from 'belfry/socket';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import { connected, startServer, until } from './server';

const SENT = [{ n: '1' }, { n: 2 }, { n: '3' }];
const PASSED = [{ n: 1 }, { n: 3 }];
const INVALID = { code: 'invalid', issues: [{ message: expect.stringMatching(/string/), path: [expect.anything()] }] };

describe.each([
  ['Zod', z.object({ n: z.string().transform(Number) })],
  ['Valibot', v.object({ n: v.pipe(v.string(), v.transform(Number)) })],
])('a schema of %s', (_, schema) => {
  it('gives its output, and drops what fails it, on a socket', async () => {
    const { server, messages, errors } = await connected({ schema });
    SENT.forEach(server.send);
    await until(() => expect(messages).toEqual(PASSED));
    expect(errors).toMatchObject([INVALID]);
  });

  it('does the same on a port', async () => {
    const { port1, port2 } = new MessageChannel();
    const log = logOf(fromMessages(port2, { schema }));
    for (const message of SENT) port1.postMessage(message);
    port1.close();
    await until(() => expect(log).toEqual([...PASSED, 'complete']));
    expect(await takeReports()).toMatchObject([INVALID]);
  });
});

it('refuses an async schema: at the call if it says so, and else for each message', async () => {
  expect(() => new EventSocket('/live', { schema: v.objectAsync({}) })).toThrow(
    /^options.schema must be a synchronous/,
  );
  expect(() => new EventSocket('/live', { schema: { parse() {} } })).toThrow(/^options.schema must be a Standard/);
  const { server, messages, errors } = await connected({ schema: z.number().refine(async () => true) });
  server.send(1);
  await until(() => expect(errors).toMatchObject([{ code: 'invalid', message: expect.stringMatching(/synchronous/) }]));
  expect(messages).toEqual([]);
});

it('gives the cause when a synchronous transform of Zod throws', async () => {
  const { server, messages, errors } = await connected({ schema: z.string().transform((text) => JSON.parse(text)) });
  ['{', '1'].forEach(server.send);
  await until(() => expect(messages).toEqual([1]));
  expect(errors).toMatchObject([{ code: 'invalid', cause: expect.any(SyntaxError) }]);
  expect(errors[0].message).not.toMatch(/synchronous/);
});

it.each([
  ['throws', throwing('failed')],
  ['rejects', () => Promise.reject('failed')],
])('loses one message to a schema that %s', async (_, fail) => {
  const schema = { '~standard': { validate: (value) => (value ? { value } : fail()) } };
  const { server, messages, codes } = await connected({ schema });
  [1, 0, 2].forEach(server.send);
  await until(() => expect([messages, codes()]).toEqual([[1, 2], ['invalid']]));
});

it('reports an invalid message, and the gap that it leaves, when nobody listens', async () => {
  const server = await startServer(() => [1, '2', 3].forEach(server.send));
  const socket = own(new EventSocket(server.url, { WebSocket, schema: z.number() }));
  const seen = [];
  socket.topic({ subscribe: 'all', match: Boolean, sequence: Number }).subscribe((n) => seen.push(n));
  await until(() => expect(seen).toEqual([1, 3]));
  expect(await takeReports()).toMatchObject([{ code: 'invalid' }, { code: 'gap' }]);
});

it("takes a schema that is a function, and issues that are a getter, as ArkType's are", async () => {
  class Failure extends Array {
    get issues() {
      return this;
    }
  }
  const validate = (value) => (value ? { value } : Failure.of({ message: 'must be positive' }));
  const { server, messages, codes } = await connected({
    schema: Object.assign(() => {}, { '~standard': { validate } }),
  });
  [0, 1].forEach(server.send);
  await until(() => expect([messages, codes()]).toEqual([[1], ['invalid']]));
});
