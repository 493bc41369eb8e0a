import { Outbox } from 'belfry/tabs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { collectGarbage } from '../../support/helpers';

it('starts nothing on a server, so a render need not dispose it', async () => {
  onTestFinished(() => vi.unstubAllGlobals());
  const starters = ['BroadcastChannel', 'setTimeout', 'setInterval', 'addEventListener', 'MessageChannel'];
  const start = vi.fn();
  const send = vi.fn();
  const render = async () => {
    for (const name of starters) vi.stubGlobal(name, start);
    const outbox = new Outbox('name', send);
    await outbox.ready;
    vi.unstubAllGlobals();
    expect(outbox.items.value).toEqual([]);
    return new WeakRef(outbox);
  };
  const outbox = await render();
  await collectGarbage();
  expect([start.mock.calls, send.mock.calls, outbox.deref()]).toEqual([[], [], undefined]);
});
