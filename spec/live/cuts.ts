import { liveValue } from 'belfry';
import fc from 'fast-check';
import { expect } from 'vitest';
import { startNetwork } from '../hub/support/network';
import { until } from '../hub/support/processes';
import { own, sleep } from '../support/helpers';

const FAULTS = 200;

export const RETRY = { minDelay: 2, maxDelay: 8 };

const itemOf = ({ epoch, seq }) => `${epoch}.${seq}`;

/** The three ways of the guide. Appending isn't safe to repeat, and leaves a trace of any hole. */
const WAYS = {
  numbered: {
    apply: ({ items }, change) => ({ items: [...items, itemOf(change)] }),
    sequence: ({ seq }) => seq,
    epoch: ({ epoch }) => epoch,
  },
  'by id': { apply: ({ items }, change) => ({ items: [...new Set([...items, itemOf(change)])] }) },
  reloading: {},
};

/**
 * Takes live values through seeded cuts and restarts of a server that keeps no log. The server answers
 * `GET /snapshot?delay=ms` with `{ epoch, seq, items }`, and `POST /write` adds an item and pushes `{ epoch, seq }`.
 *
 * @param startServer Gets a port or 0, and resolves to `{ port, stop }`. Each start is a new epoch with no items.
 * @param connect Gets the server's URL and a function that says how slow the next join is to be. Returns the changes.
 */
export async function surviveCuts({ startServer, connect, restartWeight = 3 }) {
  const faults = fc.sample(
    fc.record({
      kind: fc.oneof(
        { arbitrary: fc.constant('cut'), weight: 15 },
        { arbitrary: fc.constant('offline'), weight: 12 },
        { arbitrary: fc.constant('restart'), weight: restartWeight },
      ),
      joinDelay: fc.nat(25),
      loadDelay: fc.nat(25),
      pauses: fc.array(fc.nat(15), { minLength: 1, maxLength: 4 }),
      settles: fc.boolean(),
    }),
    { seed: 29, numRuns: FAULTS, unbiased: true },
  );
  let fault = faults[0];
  let server = await startServer(0);
  own(() => void server.stop());
  const { port } = server;
  const network = await startNetwork(port);
  const ask = async (origin, path, options?) => (await fetch(origin + path, options)).json();
  // The connection isn't kept, since the server that it reaches may be gone by the next request.
  const askDirectly = (path, method) =>
    ask(`http://127.0.0.1:${port}`, path, { method, headers: { connection: 'close' } });
  const write = () => askDirectly('/write', 'POST');

  const changes = connect(network.url, () => fault.joinDelay);
  const load = ({ signal }) => ask(network.url, `/snapshot?delay=${fault.loadDelay}`, { signal });
  const values = Object.values(WAYS).map((way) => liveValue(changes, { ...way, load, retry: RETRY }));
  const impossible = [];
  for (const value of values) {
    own(
      value.subscribe(({ data }) => {
        const epoch = data?.items[0]?.split('.')[0];
        if (data?.items.some((item, index) => item !== itemOf({ epoch, seq: index + 1 }))) impossible.push(data.items);
      }),
    );
  }
  async function settle() {
    const { items } = await askDirectly('/snapshot?delay=0', 'GET');
    await until(() => {
      for (const { value } of values) expect([value.status, value.data?.items]).toEqual(['live', items]);
    });
  }

  for (fault of faults) {
    await write();
    if (fault.kind === 'cut') network.cut();
    if (fault.kind === 'offline') {
      network.goOffline();
      await write();
      network.goOnline();
    }
    if (fault.kind === 'restart') {
      await server.stop();
      server = await startServer(port);
    }
    // These writes fall before the join, between it and the snapshot, or during the load.
    for (const pause of fault.pauses) {
      await sleep(pause);
      await write();
    }
    if (fault.settles) await settle();
  }
  await settle();

  expect(impossible).toEqual([]);
  expect(faults.filter(({ kind }) => kind === 'restart').length).toBeGreaterThan(3);
}
