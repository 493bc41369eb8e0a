import { Emitter, fromEvent, nextEvent, ofType, once, Scope } from 'belfry';
import { EventSocket } from 'belfry/socket';
import { filter } from 'rxjs';
import { WebSocket, WebSocketServer } from 'ws';

type Quote = { type: 'quote'; price: number };

/** Answers each subscription with a few quotes. Its listeners belong to `scope`. */
async function startServer(scope: Scope, port: number, prices: number[]): Promise<WebSocketServer> {
  const server = new WebSocketServer({ host: '127.0.0.1', port });
  scope.add(
    fromEvent(server, 'connection').subscribe(([peer]) => {
      const sendQuotes = (): void => prices.forEach((price) => peer.send(JSON.stringify({ type: 'quote', price })));
      scope.add(fromEvent(peer, 'message').pipe(once()).subscribe(sendQuotes));
    }),
  );
  await nextEvent(fromEvent(server, 'listening'));
  return server;
}

function stopServer(server: WebSocketServer): Promise<unknown> {
  for (const peer of server.clients) peer.terminate();
  return new Promise((resolve) => server.close(resolve));
}

const scope = new Scope();
let server = await startServer(scope, 0, [98, 101]);
const { port } = server.address() as { port: number };

const socket = scope.add(
  new EventSocket<Quote, string>(`ws://127.0.0.1:${port}`, { WebSocket, retry: { minDelay: 50 } }),
);
const quotes = socket.topic({ subscribe: 'quotes', match: () => true }).pipe(ofType('quote'));
const priceChanged = new Emitter<number>({ name: 'priceChanged' });
const prices = priceChanged.event;

scope.add(socket.status.subscribe((status) => console.log(`socket: ${status}`)));
scope.add(quotes.subscribe(({ price }) => priceChanged.emit(price)));
scope.add(prices.pipe(filter((price) => price > 100)).subscribe((price) => console.log(`  above 100: ${price}`)));
scope.add(prices.pipe(once()).subscribe((price) => console.log(`  opening price: ${price}`)));
scope.add(prices.withPriority(10).subscribe((price) => console.log(`price ${price}`)));

const priceOf = (wanted: number): Promise<number> =>
  nextEvent(prices.pipe(once((price) => price === wanted)), { timeout: 10_000 });
await priceOf(101);

console.log('The server restarts.');
await stopServer(server);
server = await startServer(scope, port, [99, 104]);
await priceOf(104);

const counts = (): string =>
  `${priceChanged.handlerCount} price handlers, ${server.listenerCount('connection')} server listeners`;
console.log(`Before teardown: ${counts()}`);
scope.dispose();
console.log(`After teardown: ${counts()}`);
await stopServer(server);
