import 'fake-indexeddb/auto';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { logOf } from '../../support/helpers';
import { eventually } from '../support';
import { createOutbox, storeEarlier } from './support';

describe.each(['Node', 'an environment without BroadcastChannel'])('with fake-indexeddb in %s', (where) => {
  it('shows and sends what is stored', async () => {
    if (where !== 'Node') vi.stubGlobal('BroadcastChannel', undefined);
    onTestFinished(() => vi.unstubAllGlobals());
    const [id] = await storeEarlier('a');
    const outbox = createOutbox((item) => item.toUpperCase());
    const sent = logOf(outbox.sent);
    await outbox.ready;
    expect(outbox.items.value).toMatchObject([{ id }]);
    await eventually(() => sent).toEqual([{ id, item: 'a', result: 'A' }]);
  });
});
