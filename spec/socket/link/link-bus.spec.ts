import { Worker } from 'node:worker_threads';
import { EventBus, nextEvent } from 'belfry';
import { fromMessages, fromServerEvents, linkBus } from 'belfry/socket';
import { describe, expect, it } from 'vitest';
import { logOf, own, sleep } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { createSocket, startServer, until } from '../server';

const events = ['saved', 'closed'];

function createBus() {
  const bus = own(new EventBus());
  return { bus, log: logOf(bus.all) };
}

function createPorts() {
  const { port1, port2 } = new MessageChannel();
  own(() => port1.close());
  return [port1, port2];
}

function join(a, b) {
  const ports = createPorts();
  return [a, b].map(({ bus }, side) => linkBus(bus, ports[side], { events }));
}

const valuesOf = ({ log }) => log.map(({ value }) => value);

describe('linkBus', () => {
  it('mirrors listed names without echo, also a reply with the same name and value', async () => {
    const [a, b] = [createBus(), createBus()];
    const [link] = join(a, b);
    const replying = b.bus.event('saved').subscribe((value) => [replying.dispose(), b.bus.emit('saved', value)]);
    a.bus.emit('private', 0);
    a.bus.emit('saved', 1);
    await until(() =>
      expect([a, b].map(valuesOf)).toEqual([
        [0, 1, 1],
        [1, 1],
      ]),
    );
    link.dispose();
    a.bus.emit('saved', 2);
    b.bus.emit('saved', 3);
    await sleep(20);
    expect([a, b].map(valuesOf)).toEqual([
      [0, 1, 1, 2],
      [1, 1, 3],
    ]);
  });

  it('passes events along a chain of links, and does not circle in a ring', async () => {
    const [a, b, c] = [createBus(), createBus(), createBus()];
    join(a, b);
    join(b, c);
    a.bus.emit('saved', 1);
    await until(() => expect([a, b, c].map(valuesOf)).toEqual([[1], [1], [1]]));
    join(c, a);
    a.bus.emit('saved', 2);
    await until(() =>
      expect([a, b, c].map(valuesOf)).toEqual([
        [1, 2],
        [1, 2, 2],
        [1, 2, 2],
      ]),
    );
  });

  it('speaks version 1, understands later ones, and lets nothing else through', async () => {
    const [{ bus, log }, [near, far], errors] = [createBus(), createPorts(), []];
    linkBus(bus, near, { events, onError: (error) => errors.push(`${error.code}: ${error.message}`) });
    bus.emit('saved', 'out');
    expect(await nextEvent(fromMessages(far))).toEqual({
      belfry: 1,
      type: 'saved',
      value: 'out',
      via: [expect.any(String)],
    });

    const valid = { belfry: 1, type: 'saved', value: 'in', via: ['other'] };
    const ignored = [null, 'text', { type: 'saved' }, { ...valid, type: 'private' }, { ...valid, type: '__proto__' }];
    const malformed = [
      { ...valid, belfry: '1' },
      { ...valid, type: 5 },
      { ...valid, via: [1] },
    ];
    for (const message of [...ignored, ...malformed, valid, { ...valid, belfry: 2, value: 'newer', extra: true }])
      far.postMessage(message);
    await until(() => expect(valuesOf({ log })).toEqual(['out', 'in', 'newer']));
    expect(errors).toEqual(
      ['belfry', 'type', 'via'].map((field) => expect.stringMatching(`^malformed-link-message: .*'${field}'`)),
    );
  });

  it('reports a value that cannot cross, goes on, and ends with its bus', async () => {
    const [a, b] = [createBus(), createBus()];
    const [link] = join(a, b);
    a.bus.emit('saved', () => {});
    a.bus.emit('saved', 1);
    await until(() => expect(valuesOf(b)).toEqual([1]));
    a.bus.dispose();
    expect([await takeReports(), link.closed]).toEqual([[expect.objectContaining({ code: 'encode' })], true]);
  });

  it('rides on an EventSocket, even if the server echoes to the sender', async () => {
    const server = await startServer((message) => server.clients.forEach((peer) => peer.send(JSON.stringify(message))));
    const sides = [1, 2].map(() => ({ ...createBus(), ...createSocket(server.url) }));
    const links = sides.map(({ bus, socket }) => linkBus(bus, socket, { events }));
    await until(() => expect(server.peers).toHaveLength(2));
    sides[0].bus.emit('closed');
    sides[0].socket.send({ belfry: 1 });
    await until(() =>
      expect(sides.map(({ codes }) => codes())).toEqual([['malformed-link-message'], ['malformed-link-message']]),
    );
    expect(sides.map(({ log }) => log)).toEqual([[{ type: 'closed' }], [{ type: 'closed' }]]);
    sides[0].socket.dispose();
    expect(links[0].closed).toBe(true);
  });

  it('refuses wrong arguments', () => {
    const [port] = createPorts();
    expect(() => linkBus({}, port, { events })).toThrow(/^bus must be/);
    expect(() => linkBus(new EventBus(), {}, { events })).toThrow(/^channel must be/);
    expect(() => linkBus(new EventBus(), '/live?secret', { events })).toThrow(/^channel must be(?!.*secret)/);
    expect(() => fromMessages('/live?secret')).toThrow(/^port must be(?!.*secret)/);
    expect(() => linkBus(new EventBus(), port, { events: [Symbol()] })).toThrow(
      /^options.events must be an array of strings/,
    );
  });
});

it("fromMessages gives the data of Node's Worker, even data that looks like an event", async () => {
  const worker = new Worker(
    new URL(
      `data:text/javascript,import { parentPort } from 'node:worker_threads'; parentPort.postMessage({ data: 1 })`,
    ),
  );
  expect([await nextEvent(fromMessages(worker)), worker.listenerCount('message')]).toEqual([{ data: 1 }, 0]);
});

it('fromServerEvents says so where there is no EventSource', () => {
  expect(logOf(fromServerEvents('/events'))[0].error.message).toMatch(/options.EventSource/);
});
