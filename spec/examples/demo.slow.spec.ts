import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { openPage } from '../support/browser';

async function serve(PORT) {
  const server = spawn(process.execPath, ['--import=tsx', 'docs/examples/demo/serve.ts'], {
    env: { ...process.env, PORT },
  });
  onTestFinished(() => server.kill('SIGKILL'));
  const [url] = /http\S+/.exec((await once(server.stdout, 'data'))[0]);
  return { server, url };
}

async function openDemo(port = '0') {
  const { server, url } = await serve(port);
  const { page, logs } = await openPage();
  const textOf = (selector) => expect.poll(() => page.locator(selector).first().textContent());
  const press = (name) => page.getByRole('button', { name }).click();
  await page.goto(url);
  await textOf('#status').toBe('open');
  return { page, logs, textOf, press, server, url };
}

it('the demo unmounts cards, vetoes, marks its leak, and reconnects', async () => {
  const { page, logs, textOf, press } = await openDemo();
  await textOf('.totals').toMatch(/^28 subscriptions/);

  await press('Close BELL');
  await textOf('#notice').toBe('A handler vetoed closing BELL: it is pinned.');
  await press('Close GONG');
  await textOf('.totals').toMatch(/^26 subscriptions/);
  await page.getByLabel('Search symbols').pressSequentially('ll');
  await textOf('.totals').toMatch(/^20 subscriptions/);
  expect(await page.locator('article h2').allTextContents()).toEqual(['BELL', 'TOLL']);

  expect(await page.locator('.growing').count()).toBe(0);
  await page.getByRole('switch').check();
  const line =
    readFileSync('docs/examples/demo/app.js', 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('The leak:')) + 1;
  await textOf('.growing td').toMatch(`app.js:${line} ×`);

  await press('Cut the connection');
  await textOf('#status').toBe('reconnecting');
  await textOf('#status').toBe('open');
  await textOf('article strong').not.toBe(await page.locator('article strong').first().textContent());
  await textOf('#tally').toMatch(/ [1-9]\d* caught up after a cut, 0 missed$/);
  expect(logs).toEqual([]);
});

it("the demo's report loads, and closes by Escape or a press outside", async () => {
  const { page, logs, textOf } = await openDemo();
  const state = async () => [await page.locator('dialog[open]').count(), await page.locator('#search').inputValue()];
  const openReport = () => page.getByRole('button', { name: 'Report' }).first().click();
  await page.keyboard.type('/bell');
  await expect.poll(() => page.locator('article').count()).toBe(1);
  await openReport();
  await textOf('dialog output').toMatch(/^[\d.]+ to [\d.]+ over \d+ quotes$/);
  await page.keyboard.press('Escape');
  expect(await state()).toEqual([0, 'bell']);
  await page.keyboard.press('Escape');
  expect(await state()).toEqual([0, '']);

  await openReport();
  expect(await state()).toEqual([1, '']);
  await page.locator('h1').click();
  expect(await state()).toEqual([0, '']);
  await textOf('.totals').toMatch(/^28 subscriptions/);
  expect(logs).toEqual([]);
});

it('the demo, opened twice, holds one connection and lives on when its leader goes', async () => {
  const { page, textOf } = await openDemo();
  const [second] = await Promise.all([page.context().waitForEvent('page'), page.getByText('Open another tab').click()]);
  const read = (selector) => second.locator(selector).first().textContent();
  await textOf('#role').toMatch('leads');
  await expect
    .poll(() => Promise.all([read('#role'), read('#connections')]))
    .toEqual(['This tab follows another.', '1']);

  await page.goto('about:blank');
  await expect.poll(() => read('#role')).toMatch('leads');
  await expect.poll(() => read('article strong')).not.toBe(await read('article strong'));
  await expect.poll(() => read('#connections')).toBe('1');
  expect(await read('#tally')).toMatch(/ 0 missed$/);
});

it('the demo marks no card that is reopened, and its leak can be ended', async () => {
  const { page, textOf, press } = await openDemo();
  const symbols = ['CHIM', 'GONG', 'PEAL', 'RING'];
  for (const symbol of symbols) await press(`Close ${symbol}`);
  for (const [index, symbol] of symbols.entries()) {
    await textOf('.totals').toMatch(`${20 + 2 * index} subscriptions`);
    await press(`Reopen ${symbol}`);
  }
  await textOf('.totals').toMatch(/^28 subscriptions/);
  await page.getByRole('switch').check();
  await textOf('summary').toMatch(/^priceShowngrowing/);
  expect(await page.locator('summary:has(.badge)').count()).toBe(1);

  await press('End the leak');
  await textOf('.totals').toMatch(/^28 subscriptions/);
  expect([await page.locator('.badge').count(), await page.getByRole('switch').isChecked()]).toEqual([0, false]);
});

it("the demo's timeline shows what a quote and a click caused", async () => {
  const { page, press } = await openDemo();
  const namesFor = async (query) => {
    await page.getByLabel('Filter by').fill(query);
    return (await page.locator('li .name').allTextContents()).slice(0, 3);
  };
  await expect.poll(() => namesFor('quotes("BELL")')).toEqual(['quotes("BELL")', 'priceShown', 'quotes("BELL")']);
  await namesFor('click');
  await press('Close GONG');
  expect(await namesFor('click')).toEqual(['click on div#cards', 'closing', 'closedCards']);
});

it("the demo keeps a pin through a search, and its search through Escape in the inspector's filter", async () => {
  const { page } = await openDemo();
  const [pin, filter] = [page.getByLabel('GONG', { exact: true }).getByLabel('Pinned'), page.getByLabel('Filter by')];
  await pin.check();
  await page.locator('#search').fill('bell');
  await expect.poll(() => pin.count()).toBe(0);
  await filter.fill('quotes');
  await filter.press('Escape');
  await filter.press('Escape');
  expect([await filter.inputValue(), await page.locator('#search').inputValue()]).toEqual(['', 'bell']);
  await page.locator('#search').press('Escape');
  expect(await pin.isChecked()).toBe(true);
});

it('the demo says that it is offline while its server hangs or is stopped, and finds it after a restart', async () => {
  const { page, server, url } = await openDemo('');
  const state = async () => [
    await page.locator('#offline').isVisible(),
    (await page.locator('#status').textContent()) === 'open',
    await page.locator('#connections').textContent(),
  ];
  const isOnline = () => expect.poll(state, { timeout: 30_000 }).toEqual([false, true, '1']);
  const isOffline = () => expect.poll(state, { timeout: 30_000 }).toEqual([true, false, 'unknown']);
  await isOnline();
  server.kill('SIGSTOP');
  await isOffline();
  server.kill('SIGCONT');
  await isOnline();

  expect((await serve('')).url).not.toBe(url);
  server.kill();
  await once(server, 'exit');
  await isOffline();
  expect((await serve('')).url).toBe(url);
  await isOnline();
});
