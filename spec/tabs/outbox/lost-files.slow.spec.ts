// Chromium keeps large items and Blobs in files of their own, which disk cleaners delete.
/* global app */
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { expect, it, onTestFinished } from 'vitest';
import { launchOptions } from '../../support/chromium';
import { startServer } from '../real/server';

it('reports the items whose files the browser has lost, and sends the rest', async () => {
  const server = await startServer();
  const profile = mkdtempSync(join(tmpdir(), 'belfry-profile-'));
  let browser;
  onTestFinished(async () => {
    await browser?.close();
    server.close();
    rmSync(profile, { recursive: true, force: true });
  });
  async function visit() {
    browser = await chromium.launchPersistentContext(profile, await launchOptions());
    const page = await browser.newPage();
    await page.goto(server.origin);
    return page;
  }

  await (
    await visit()
  ).evaluate(async () => {
    const noise = () => Array.from({ length: 16 }, () => crypto.getRandomValues(new Uint8Array(65_536)));
    const outbox = new app.modules.Outbox('files', () => new Promise(() => {}));
    for (const item of ['a', noise(), 'b', { photos: [new Blob(noise())] }, 'c']) await outbox.add(item);
  });
  await browser.close();
  const large = readdirSync(profile, { recursive: true })
    .map((path) => join(profile, path))
    .filter((path) => /indexeddb\.blob/.test(path) && statSync(path).size > 1_000_000);
  expect(large).toHaveLength(2);
  for (const path of large) rmSync(path);

  const page = await visit();
  await page.evaluate(async () => {
    const send = (item) =>
      item.photos ? fetch('/photo', { method: 'PUT', body: item.photos[0] }) : app.lines.push(item);
    app.outbox = new app.modules.Outbox('files', send);
    await app.outbox.add('d');
  });
  const state = () => page.evaluate(() => [app.lines, app.outbox.items.value.map(({ failed }) => failed), app.errors]);
  await expect
    .poll(state)
    .toEqual([
      ['a', 'b', 'c', 'd'],
      [true],
      [expect.stringMatching(/is skipped\. NotReadableError/), expect.stringContaining('A Blob in item')],
    ]);

  // The lost item has been deleted, so the next page has nothing to report.
  await page.reload();
  await page.evaluate(() => (app.outbox = new app.modules.Outbox('files', () => {})).clear());
  expect(await state()).toEqual([[], [], []]);
});
