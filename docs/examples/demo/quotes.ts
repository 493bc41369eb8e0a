import type { WebSocket } from 'ws';
import { logOf, quotes } from './market.js';

interface Command {
  type: 'watch' | 'unwatch' | 'report' | 'cut';
  symbol: string;
  /** For `watch`: the last quote that the client has. */
  after?: { run: number; seq: number };
  /** For `report`: repeated in the reply. */
  id?: number;
}

/** Sends `peer` the quotes of the symbols that it watches, beginning with those that it missed. */
export function serveQuotes(peer: WebSocket): void {
  const watched = new Set<string>();
  const send = (message: object): void => peer.send(JSON.stringify(message));

  function obey({ type, symbol, after, id }: Command): void {
    if (type === 'cut') return peer.terminate();
    if (!/^[A-Z]{4}$/.test(symbol)) throw new Error('A symbol is four capital letters');
    const log = logOf(symbol);
    if (type === 'unwatch') watched.delete(symbol);
    if (type === 'watch') {
      watched.add(symbol);
      if (after?.run !== log[0]!.run) return send(log.at(-1)!);
      for (const quote of log) if (quote.seq > after.seq) send({ ...quote, late: true });
    }
    if (type === 'report') {
      const prices = log.map(({ price }) => price);
      // Slow on purpose, so that the page can be seen waiting.
      setTimeout(() => send({ id, low: Math.min(...prices), high: Math.max(...prices), count: prices.length }), 800);
    }
  }

  const subscription = quotes.subscribe((quote) => watched.has(quote.symbol) && send(quote));
  peer.on('close', () => subscription.dispose());
  peer.on('error', (error) => console.error(error.message));
  peer.on('message', (data) => {
    try {
      obey(JSON.parse(String(data)));
    } catch (error) {
      console.error(`A command was refused: ${error}`);
    }
  });
}
