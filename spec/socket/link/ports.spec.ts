import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { EventBus } from 'belfry';
import { fromMessages, linkBus } from 'belfry/socket';
import { expect, it } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { until } from '../server';

const startWorker = (code) =>
  new Worker(`const { parentPort } = require('node:worker_threads'); ${code}`, { eval: true });

it("fromMessages completes when Node's Worker exits, after its last message, and at once if it has", async () => {
  const worker = startWorker('parentPort.postMessage(1); parentPort.postMessage(2); process.exit(3)');
  const log = logOf(fromMessages(worker));
  const link = linkBus(own(new EventBus()), worker, { events: [] });
  await once(worker, 'exit');
  expect([log, link.closed, logOf(fromMessages(worker))]).toEqual([[1, 2, 'complete'], true, ['complete']]);
  expect(['message', 'exit'].map((name) => worker.listenerCount(name))).toEqual([0, 0]);
});

it('fromMessages completes when the other end of a MessagePort closes', async () => {
  const { port1, port2 } = new MessageChannel();
  const log = logOf(fromMessages(port2));
  port1.postMessage(1);
  port1.close();
  await until(() => expect(log).toEqual([1, 'complete']));
});

it('linkBus ends without an error when its BroadcastChannel has been closed', () => {
  const [bus, channel] = [own(new EventBus()), new BroadcastChannel('closed-link')];
  const link = linkBus(bus, channel, { events: ['saved'] });
  channel.close();
  bus.emit('saved', 1);
  expect([link.closed, bus.handlerCount()]).toEqual([true, 0]);
});

it('linkBus carries a numeric name as text, and raises it as the other side has listed it', async () => {
  const { port1, port2 } = new MessageChannel();
  own(() => port1.close());
  const [a, b] = [own(new EventBus()), own(new EventBus())];
  linkBus(a, port1, { events: [0, '1'] });
  linkBus(b, port2, { events: [0, 1] });
  const [logs, wire] = [[a.all, b.all].map(logOf), logOf(fromMessages(port2))];
  a.emit(0, 'a');
  a.emit(1, 'b');
  await until(() => expect(logs[1]).toHaveLength(2));
  b.emit(1, 'c');
  const events = [
    { type: 0, value: 'a' },
    { type: 1, value: 'b' },
  ];
  await until(() =>
    expect(logs).toEqual([
      [...events, { type: '1', value: 'c' }],
      [...events, { type: 1, value: 'c' }],
    ]),
  );
  expect(wire.map(({ type }) => type)).toEqual(['0', '1']);
});
