import type { WebSocket } from 'ws';

const prices = new Map<string, number>();

/** Sends a made-up quote now and then for each symbol that `peer` watches. */
export function serveQuotes(peer: WebSocket): void {
  const watched = new Set<string>();
  const send = (symbol: string): void => {
    const price = (prices.get(symbol) ?? 40 + Math.random() * 160) * (0.99 + Math.random() / 50);
    prices.set(symbol, price);
    peer.send(JSON.stringify({ symbol, price: Number(price.toFixed(2)) }));
  };
  const timer = setInterval(() => watched.forEach(send), 700);
  peer.on('close', () => clearInterval(timer));
  peer.on('error', (error) => console.error(error.message));
  peer.on('message', (data) => {
    const [, command, symbol = ''] = /^"(watch|unwatch|cut) ?([A-Z]{0,4})"$/.exec(String(data)) ?? [];
    if (command === 'cut') peer.terminate();
    if (command === 'unwatch') watched.delete(symbol);
    if (command === 'watch') {
      watched.add(symbol);
      send(symbol);
    }
  });
}
