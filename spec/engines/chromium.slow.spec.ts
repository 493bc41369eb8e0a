import { afterAll, beforeAll, expect, it } from 'vitest';
import { openSession } from './session';

let session;
beforeAll(async () => void (session = await openSession('chromium')));
afterAll(() => session?.close());

// The other groups are slow, or repeat for Firefox and WebKit what the browser specs check in Chromium.
it.each(['shortcut', 'outside', 'dismiss', 'devices'])('passes the %s scenarios, with real input', async (group) => {
  const results = await session.run(group);
  expect(results).not.toEqual([]);
  expect(results.filter(({ error }) => error)).toEqual([]);
});
