import { adapters, ConnectionMonitor, createConsumer } from '@rails/actioncable';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { fromCable } from '../../docs/examples/protocols/action-cable';
import { connectStomp } from '../../docs/examples/protocols/stomp';
import { logOf, own } from '../support/helpers';
import { startNetwork } from './support/network';
import { startProcess, until } from './support/processes';
import { startRabbitMq } from './support/rabbitmq';

it('watches a STOMP queue on RabbitMQ across a cut, and unsubscribes on disposal', async () => {
  const network = await startNetwork(await startRabbitMq());
  const stomp = own(
    connectStomp({
      webSocketFactory: () => new WebSocket(`${network.url}/ws`, 'v12.stomp'),
      connectHeaders: { login: 'guest', passcode: 'guest' },
      reconnectDelay: 10,
    }),
  );
  async function publish(body) {
    await until(() => expect(stomp.client.connected).toBe(true));
    stomp.client.publish({ destination: '/queue/news', body });
  }
  const first = [];
  const subscription = stomp.watch('/queue/news').subscribe((body) => first.push(body));
  await publish('one');
  await until(() => expect(first).toEqual(['one']));

  network.goOffline();
  await until(() => expect(stomp.client.connected).toBe(false));
  network.goOnline();
  await publish('two');
  await until(() => expect(first).toEqual(['one', 'two']));

  // A queue gives each message to one subscriber, so a subscription that was left behind would take some of these.
  subscription.dispose();
  const second = logOf(stomp.watch('/queue/news'));
  for (const body of ['three', 'four']) await publish(body);
  await until(() => expect(second).toEqual(['three', 'four']));
  await stomp.client.deactivate();
});

it('receives from an Action Cable channel across a cut, fails when rejected, and unsubscribes on disposal', async () => {
  const puma = await startProcess(
    'puma',
    ['-b', 'tcp://127.0.0.1:0', 'spec/hub/support/cable.ru'],
    /Listening on .*:(\d+)\n/,
  );
  onTestFinished(puma.stop);
  const network = await startNetwork(puma.match[1]);
  // The client expects a browser, and by default waits 6 seconds or more before it reconnects.
  for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, () => {});
  own(() => vi.unstubAllGlobals());
  adapters.WebSocket = WebSocket;
  ConnectionMonitor.staleThreshold = 2;
  const consumer = createConsumer(network.url.replace('http:', 'ws:'));
  own(() => consumer.disconnect());
  const room = (room) => fromCable(consumer, { channel: 'RoomChannel', room });

  const [lobby, vip] = [logOf(room('lobby')), logOf(room('vip'))];
  const welcome = { text: 'Welcome to lobby' };
  await until(() =>
    expect([lobby, vip]).toEqual([[welcome], [{ error: new Error('RoomChannel rejected the subscription') }]]),
  );

  network.cut();
  await until(() => expect(lobby).toEqual([welcome, welcome]));

  const kitchen = room('kitchen').subscribe(() => kitchen.dispose());
  await until(() => expect(lobby.at(-1)).toEqual({ text: 'Someone left kitchen' }));
});
