import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';

/** Waits for `read` to return `expected`. */
export async function until(read, expected) {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    if (isDeepStrictEqual(await read(), expected)) return;
    await sleep(20);
  }
  assert.deepEqual(await read(), expected);
}

/** Runs `steps` on a new page, which must log no error or warning. */
export async function withPage({ browser, bells }, title, url, steps) {
  const page = await browser.newPage();
  const [logs, problems] = [[], []];
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('console', (message) =>
    (['error', 'warning'].includes(message.type()) ? problems : logs).push(message.text()),
  );
  try {
    await page.goto(url);
    await steps(page, logs);
  } finally {
    await page.close();
    if (problems.length) console.error(problems.join('\n'));
  }
  assert.deepEqual(problems, []);
  await until(() => bells.queriesOf.size, 0);
  console.log(`ok    ${title}`);
}

/** The queries that each connection watches. */
export const topicsOf = (bells) => [...bells.queriesOf.values()].map((queries) => [...queries]);

/** Uses everything that the two apps have in common. Only a development build has a tracker. */
export async function useApp(page, bells, { hasTracker }) {
  const rows = () => page.getByRole('listitem').allTextContents();
  const button = (name) => page.getByRole('button', { name });
  const dialogs = () => page.getByRole('dialog').evaluateAll((all) => all.map((dialog) => dialog.ariaLabel));
  const tracked = () =>
    page.evaluate(async () => {
      await globalThis.tracker.resolveSites();
      return globalThis.tracker.live().map(({ name, site }) => `${name} at ${site}`);
    });
  const showsStrokes = async (count) => {
    await until(rows, [`Fourth × ${count}`, `Fifth × ${count}`]);
    await page.getByText(`${2 * count} strokes in all`).waitFor();
  };

  // The search switches the topic.
  await until(async () => (await rows()).length, 6);
  await until(() => page.getByRole('status').textContent(), 'open');
  let strokes = Number((await rows())[0].split('×')[1]);
  await page.getByLabel('Search').fill('f');
  await until(() => topicsOf(bells), [['f']]);
  await until(async () => (await rows()).length, 2);

  // The second component gets the snapshot, although the server sends nothing more.
  await page.getByLabel('Show the total').check();
  await showsStrokes(strokes);
  bells.ring();
  await showsStrokes(++strokes);

  // The view follows a reconnection.
  for (const client of bells.server.clients) client.terminate();
  await until(() => topicsOf(bells), []);
  bells.ring();
  await showsStrokes(++strokes);
  bells.ring();
  await showsStrokes(++strokes);
  await until(() => page.getByRole('status').textContent(), 'open');

  // The property is bound both ways, and only the top dialog is dismissed.
  await button('Change the ringer').click();
  await page.getByLabel('Name').fill('<b>Bo</b>');
  await until(() => page.locator('h1').textContent(), 'Bells, rung by <b>Bo</b>');
  for (const dismiss of [() => page.keyboard.press('Escape'), () => page.mouse.click(5, 5)]) {
    await button('Reset…').click();
    await button('Reset to Ann').click();
    await until(() => page.getByLabel('Name').inputValue(), 'Ann');
    assert.deepEqual(await dialogs(), ['Ringer', 'Confirm']);
    await dismiss();
    await until(dialogs, ['Ringer']);
  }
  await page.keyboard.press('Escape');
  await until(dialogs, []);

  // Another route leaves no subscription, listener or timer, and the way back subscribes again.
  if (hasTracker) assert.ok((await tracked()).length > 0);
  await page.getByRole('link', { name: 'About' }).click();
  await until(() => topicsOf(bells), [[]]);
  if (hasTracker) await until(tracked, []);
  bells.ring();
  await page.getByRole('link', { name: 'Bells' }).click();
  await page.getByLabel('Show the total').check();
  await showsStrokes(strokes + 1);
  assert.deepEqual(topicsOf(bells), [['f']]);
}
