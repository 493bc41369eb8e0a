import { EventBus, nextEvent } from 'belfry';
import { EventSocket, fromServerEvents, linkBus } from 'belfry/socket';
import { take, toArray } from 'rxjs';
import { logOf, own, sees } from '../page.js';

function connect(options) {
  const socket = own(new EventSocket('/echo', { retry: { minDelay: 5, maxDelay: 20 }, ...options }));
  return { socket, codes: logOf(socket.errors, ({ code }) => code) };
}

export default {
  async 'logs in, restores topics and flushes the queue after a cut, and survives a bad frame'() {
    const { socket, codes } = connect({ handshake: (link) => link.request('login', (reply) => reply === 'login') });
    const messages = logOf(socket.messages);
    own(socket.topic({ subscribe: '+a', match: () => false }).subscribe());
    socket.send('garble');
    await socket.request(1, (reply) => reply === 1);
    own(socket.status.subscribe((status) => status === 'reconnecting' && socket.send('offline')));
    socket.send('cut');
    await sees(() => [messages, codes], [['login', '+a', 1, 'login', '+a', 'offline'], ['decode']]);
  },

  async 'resumes a routed topic from its last message, and sends a request again'() {
    const { socket, codes } = connect({ route: (message) => message.room });
    // The echo of each `subscribe` is the topic's next message.
    const subscribe = ({ last }) => ({ room: 'a', seq: (last?.seq ?? 0) + 1 });
    const numbers = logOf(socket.topic({ key: 'a', subscribe, sequence: ({ seq }) => seq }), ({ seq }) => seq);
    await sees(() => numbers, [1]);
    socket.send('stall');
    const reply = socket.request('again', (message) => message === 'again', { whenDisconnected: 'resend' });
    socket.reconnect();
    await reply;
    await sees(() => [numbers, codes], [[1, 2], []]);
  },

  async 'ends an attempt that the server refuses'() {
    const socket = own(new EventSocket('/missing', { retry: { minDelay: 60_000, maxDelay: 60_000 } }));
    const statuses = logOf(socket.status);
    logOf(socket.errors);
    logOf(socket.messages);
    await sees(() => statuses.at(-1), 'reconnecting');
  },

  async 'leaves a stalled connection by its heartbeat'() {
    const { socket, codes } = connect({ heartbeat: { message: 'ping', interval: 20, timeout: 500 } });
    socket.send('stall');
    await sees(() => codes[0], 'heartbeat-timeout');
    await socket.request('back', (reply) => reply === 'back', { whenDisconnected: 'resend' });
  },

  async 'sends and receives binary frames'() {
    const { socket } = connect({ codec: { encode: (bytes) => Uint8Array.from(bytes), decode: (frame) => frame } });
    const reply = await socket.request([1, 2], Boolean);
    await sees(() => [reply instanceof ArrayBuffer, ...new Uint8Array(reply)], [true, 1, 2]);
  },

  async 'server-sent events resume from the last id, over EventSource and over fetch'() {
    const ways = [{}, { request: { headers: { 'X-Token': 'a' } } }];
    const logs = ways.map((options) => logOf(fromServerEvents('/events', options).pipe(take(3))));
    await sees(() => logs.map(String), ['é1,é2,é3', 'é1,é2,é3']);
  },

  async 'server-sent events of a POST complete with its body'() {
    const events = logOf(fromServerEvents('/events', { request: { method: 'POST', body: '{}' } }).pipe(toArray()));
    await sees(() => events, [['é1']]);
  },

  async 'server-sent events fail when the server refuses'() {
    const error = await nextEvent(fromServerEvents('/missing')).catch((error) => error);
    await sees(() => error.code, 'gave-up');
  },

  async 'linkBus joins two buses over a MessageChannel'() {
    const { port1, port2 } = new MessageChannel();
    const [here, there] = [port1, port2].map((port) => {
      const bus = own(new EventBus());
      own(linkBus(bus, port, { events: ['saved'] }));
      return bus;
    });
    const saved = logOf(there.event('saved'));
    here.emit('saved', { id: 1 });
    await sees(() => saved, [{ id: 1 }]);
  },
};
