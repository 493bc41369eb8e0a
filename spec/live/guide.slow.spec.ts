import 'fake-indexeddb/auto';
import { randomUUID } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { QueryClient, QueryObserver, skipToken } from '@tanstack/react-query';
import { expect, it, onTestFinished } from 'vitest';
import { startNetwork } from '../hub/support/network';
import { until } from '../hub/support/processes';
import { deferred, logOf, own } from '../support/helpers';
import { freePort } from '../support/free-port';

const FOLDER = 'docs/examples/live-data';

it.each(readdirSync(FOLDER))('shows %s in the guide as it is run here', (file) => {
  expect(readFileSync('docs/guides/live-data.md', 'utf8')).toContain(readFileSync(`${FOLDER}/${file}`, 'utf8'));
});

/** Copies the examples with another port, and returns a function that imports one. */
function examplesFor(port) {
  const copy = resolve(`.cache/live-data-${randomUUID()}`);
  cpSync(FOLDER, copy, { recursive: true });
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const file of [`${copy}/server.ts`, `${copy}/tickets.ts`]) {
    writeFileSync(file, readFileSync(file, 'utf8').replace('3000', port));
  }
  return (name) => import(`${copy}/${name}.ts`);
}

/** The guide's server, its client behind a network that can be cut, and another user who saves tickets. */
async function startApp() {
  const port = await freePort();
  const direct = examplesFor(port);
  const { io } = await direct('server');
  onTestFinished(() => void io.close());
  const network = await startNetwork(port);
  const example = examplesFor(new URL(network.url).port);
  const client = await example('tickets');
  own(client.hub).errors.subscribe(() => {});
  const other = own((await direct('tickets')).hub);
  return { ...client, io, network, example, save: (id, title = id) => other.invoke('save', { id, title }) };
}

const titlesOf = (list) => list?.rows.map(({ title }) => title);

it.each(['tickets', 'by-id', 'reloading', 'merged'])('%s.ts follows the server through a cut', async (name) => {
  const { hub, changes, example, network, save } = await startApp();
  const { tickets, ticketsOf } = await example(name);
  const value = tickets ?? ticketsOf(changes, hub.event('changed'));
  const shows = (status, titles) =>
    until(() => expect([value.value.status, titlesOf(value.value.data)]).toEqual([status, titles]));
  await save('a');
  logOf(value);
  await shows('live', ['a']);
  await save('b');
  await shows('live', ['a', 'b']);

  network.goOffline();
  await save('a', 'A');
  await shows('stale', ['a', 'b']);
  network.goOnline();

  await shows('live', ['A', 'b']);
});

it.each(['reply', 'change'])('shows an item once at every moment when the %s comes first', async (first) => {
  const { io, example, tickets } = await startApp();
  const { outbox, rows } = await example('pending');
  own(outbox);
  // A view renders after the code that changed its state has finished.
  const rendered = [];
  const render = () => rendered.push(rows.value.map(({ title, isPending }) => title + (isPending ? '…' : '')).join());
  own(rows.subscribe(() => queueMicrotask(render)));
  await until(() => expect(tickets.value.status).toBe('live'));
  const released = deferred();
  const ACK = '3';
  for (const { conn } of io.sockets.sockets.values()) {
    const write = conn.write.bind(conn);
    conn.write = (packet, ...rest) =>
      packet.startsWith(ACK) === (first === 'reply')
        ? write(packet, ...rest)
        : released.promise.then(() => write(packet, ...rest));
  }
  const sent = logOf(outbox.sent);

  await outbox.add('a');
  await until(() => expect(first === 'reply' ? sent : tickets.value.data.rows).toHaveLength(1));
  released.resolve();
  await until(() => expect([sent.length, rendered.at(-1)]).toEqual([1, 'a']));

  expect(rendered.filter((text, index) => text !== rendered[index - 1])).toEqual(['', 'a…', 'a']);
});

function observe(options) {
  const client = new QueryClient();
  const observer = new QueryObserver(client, options);
  own(observer.subscribe(() => {}));
  onTestFinished(() => client.clear());
  return { client, shows: (titles) => until(() => expect(titlesOf(observer.getCurrentResult().data)).toEqual(titles)) };
}

it('fills a query through a cut', async () => {
  const { example, network, save } = await startApp();
  const { client, shows } = observe({ queryKey: ['tickets'], queryFn: skipToken });
  own((await example('query')).fillQuery(client));
  await save('a');
  await shows(['a']);

  network.goOffline();
  await save('b');
  network.goOnline();

  await shows(['a', 'b']);
});

it('refreshes a query whose first fetch was too early, and again after a change', async () => {
  const { example, load, save } = await startApp();
  const [fetched, released] = [deferred(), deferred()];
  async function queryFn() {
    const list = await load({});
    fetched.resolve();
    return list.rows.length ? list : released.promise.then(() => list);
  }
  const { client, shows } = observe({ queryKey: ['tickets', { page: 1 }], queryFn });
  await fetched.promise;
  await save('a');

  own((await example('query')).refreshQueries(client));
  await shows(['a']);
  released.resolve();
  await save('b');

  await shows(['a', 'b']);
});
