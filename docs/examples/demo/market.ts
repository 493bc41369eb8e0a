import { Emitter } from 'belfry';

export interface Quote {
  symbol: string;
  /** Counts the quotes of one symbol. */
  seq: number;
  /** Names this run of the server, since the next counts afresh. */
  run: number;
  price: number;
}

const KEPT = 1000;
const run = Date.now();
const logs = new Map<string, Quote[]>();
const quoted = new Emitter<Quote>();

/** Made-up quotes. They go on whether or not anybody is connected. */
export const quotes = quoted.event;

/** The latest quotes of `symbol`, oldest first. Asking for a symbol lists it. */
export function logOf(symbol: string): readonly Quote[] {
  if (!logs.has(symbol)) logs.set(symbol, [{ symbol, seq: 1, price: 40 + Math.random() * 160, run }]);
  return logs.get(symbol)!;
}

setInterval(() => {
  for (const log of logs.values()) {
    const last = log.at(-1)!;
    const quote = { ...last, seq: last.seq + 1, price: last.price * (0.99 + Math.random() / 50) };
    if (log.push(quote) > KEPT) log.shift();
    quoted.emit(quote);
  }
}, 700);
