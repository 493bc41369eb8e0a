// The client of small-heap.slow.spec.ts. It prints what it has received once the message 'good' arrives.
import { iterate } from 'belfry';
import { EventSocket, fromServerEvents } from 'belfry/socket';
import { WebSocket } from 'ws';

const [role, url] = process.argv.slice(2);
const [lengths, errors] = [[], []];
const onError = (error) => errors.push(`${error.code ?? error.name}: ${error.message}`);

function onMessage(message) {
  if (message !== 'good') return void lengths.push(message.length);
  // An uncaught error is thrown from a timer, so this one gives it the chance to end the process first.
  setTimeout(() => process.stdout.write(JSON.stringify({ lengths, errors }), () => process.exit()));
}

function createSocket(options) {
  const socket = new EventSocket(url, { WebSocket, retry: { minDelay: 1 }, ...options });
  socket.errors.subscribe(onError);
  return socket;
}

const roles = {
  events: () => fromServerEvents(url, { request: {}, onError }).subscribe(onMessage),
  socket: () => createSocket().messages.subscribe(onMessage),
  'events without a handler': () => fromServerEvents(url, { request: {}, decode: JSON.parse }).subscribe(onMessage),
  'socket without a handler': () => new EventSocket(url, { WebSocket }).messages.subscribe(onMessage),
  async 'slow loop'() {
    const socket = createSocket();
    const loop = iterate(socket.messages);
    await loop.next();
    await new Promise((resolve) => socket.messages.subscribe((message) => message === 'good' && resolve()));
    try {
      while (!(await loop.next()).done);
    } catch (error) {
      onError(error);
    }
    onMessage('good');
  },
  sender() {
    const socket = createSocket({ maxBuffered: 1_000_000 });
    socket.messages.subscribe((message) => {
      if (message === 'start') while (socket.send('x'.repeat(10_000)));
      else onMessage(message);
    });
  },
};
await roles[role]();
