import fc from 'fast-check';
import { expect, it } from 'vitest';
import { logOf } from '../../support/helpers';
import { startApp, textsOf } from '../support/app';
import { until } from '../support/processes';

const CUTS = 200;

export function cuts(setup) {
  it(`delivers a room once and in order through ${CUTS} cuts, and sends queued calls after the joins`, async () => {
    // Each cut comes so many bytes after the one before. Connecting takes up to 2,000 bytes, or more with polling.
    const plan = fc.sample(fc.nat(setup.bytesBetweenCuts ?? 4000), { seed: 19, numRuns: CUTS, unbiased: true });
    function relay(chunk, { write, cut }) {
      if (!plan.length || (plan[0] -= chunk.length) >= 0) return write(chunk);
      write(chunk.subarray(0, chunk.length + plan.shift()));
      cut();
    }
    const { hub, server, room, codes, calls, statuses, settle } = await startApp(setup, {
      relay,
      client: setup.impatient,
      retry: { maxDelay: 4 },
    });
    const lines = logOf(room('lobby'));

    // A call that is in flight at a cut may or may not arrive. One that resolves has arrived.
    const outcomes = [];
    hub.status.subscribe((status) => {
      if (status !== 'reconnecting') return;
      for (let count = 0; count < 2; count++) {
        const text = `${outcomes.length}`;
        outcomes.push(
          hub
            .with({ timeout: Infinity })
            .invoke('Say', 'queued', text)
            .then(
              () => text,
              ({ code }) => code,
            ),
        );
      }
    });
    const published = [];
    while (plan.length) {
      // On a slow machine, a long backlog would use up the bytes of every connection before its join is answered.
      if (published.length - lines.length < 5) {
        published.push(`line ${published.length} €`);
        await server.publish('lobby', published.at(-1));
      }
      await new Promise((resolve) => setTimeout(resolve, 2));
    }

    await until(() => expect(textsOf(lines)).toEqual(published));
    await until(settle);
    const results = await Promise.all(outcomes);
    const resolved = results.filter((result) => result !== 'closed');
    const log = await calls();
    const arrived = log.filter((call) => call.startsWith('Say')).map((call) => call.split(' ')[2]);
    expect(arrived).toEqual([...new Set(arrived)].sort((a, b) => a - b));
    expect(arrived).toEqual(expect.arrayContaining(resolved));
    expect(resolved.length).toBeGreaterThan(10);
    expect(log[0]).toMatch(/^Join lobby/);
    expect(statuses.filter((status) => status === 'open').length).toBeGreaterThan(10);
    const expected = setup.mayStall ? ['connect', 'connect-timeout'] : ['connect'];
    expect(codes().filter((code) => !expected.includes(code))).toEqual([]);
  });
}
