import { EventSocket } from 'belfry/socket';
import { shareAcrossTabs } from 'belfry/tabs';
import { filter, map } from 'rxjs';

let lastRequest = 0;

/** The connection to the server. Only the leading tab opens it, and runs these functions for all tabs. */
export const ticker = shareAcrossTabs('ticker', {
  open: () =>
    new EventSocket('/quotes', {
      route: (message) => message.symbol,
      retry: { minDelay: 1500, maxDelay: 3000 },
      // The server sends twice a second, so a longer silence means that it hangs or can't be reached.
      heartbeat: { timeout: 3000 },
    }),
  streams: {
    status: ({ source }) => source.status,
    quotes: ({ source, last }, symbol) =>
      source.topic({
        key: symbol,
        last,
        subscribe: ({ last }) => ({ type: 'watch', symbol, after: last && { run: last.run, seq: last.seq } }),
        unsubscribe: { type: 'unwatch', symbol },
        sequence: (quote) => quote.seq,
        epoch: (quote) => quote.run,
      }),
    gaps: ({ source }) =>
      source.errors.pipe(
        filter(({ code }) => code === 'gap'),
        map(({ message }) => message),
      ),
    connections: ({ source }) =>
      source.messages.pipe(
        filter((message) => 'connections' in message),
        map(({ connections }) => connections),
      ),
  },
  calls: {
    report({ source, signal }, symbol) {
      const id = ++lastRequest;
      return source.request({ type: 'report', symbol, id }, (reply) => reply.id === id, { signal });
    },
    cut: ({ source }) => source.status.value === 'open' && source.send({ type: 'cut' }),
  },
});
