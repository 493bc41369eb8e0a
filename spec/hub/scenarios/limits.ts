import { expect, it } from 'vitest';
import { failureOf, startApp } from '../support/app';
import { until } from '../support/processes';

/** Above the default limit of both servers. */
const HUGE = 'x'.repeat(1_100_000);

/** Calls that a real server refuses for their size, or never answers. */
export function limits(setup) {
  const resending = (hub) => hub.with({ timeout: Infinity, whenDisconnected: 'resend' });

  it("fails a call that is above the server's size limit, and sends the next", async () => {
    const { hub, open } = await startApp(setup, { client: setup.parallel });
    await open();
    const [huge, small] = [failureOf(resending(hub).invoke('Echo', { HUGE })), resending(hub).invoke('Echo', 1)];
    expect([(await huge).code, await small]).toEqual(['too-large', 1]);
  });

  it("reports a send that is above the server's size limit, and doesn't blame a pending call", async () => {
    const { hub, server, serverHas, codes } = await startApp(setup, { client: setup.parallel });
    const held = resending(hub).invoke('Hold');
    await serverHas({ calls: ['Hold'] });
    hub.send('Echo', HUGE);
    await serverHas({ calls: ['Hold', 'Hold'] });
    await server.release();
    expect([await held, codes().filter((code) => code !== 'connect')]).toEqual(['released', ['too-large']]);
  });

  it('releases the calls that have timed out unanswered', async () => {
    const { hub, client, open } = await startApp(setup);
    await open();
    const call = async (argument) => {
      await failureOf(hub.with({ timeout: 1 }).invoke('Ignore', argument));
      return new WeakRef(argument);
    };
    const references = await Promise.all(Array.from({ length: 100 }, (_, index) => call({ index })));
    expect(setup.pendingReplies(client)).toBe(0);
    await until(() => {
      gc();
      expect(references.filter((reference) => reference.deref()).length).toBe(0);
    });
  });
}
