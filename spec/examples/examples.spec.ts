import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { openPage } from '../support/browser';

it('npm start composes events, lives through a restart, and tears down', () => {
  expect(execSync('npm start --silent', { encoding: 'utf8' }).trim().split('\n')).toEqual([
    'socket: idle',
    'socket: connecting',
    'socket: open',
    'price 98',
    '  opening price: 98',
    'price 101',
    '  above 100: 101',
    'The server restarts.',
    'socket: reconnecting',
    'socket: open',
    'price 99',
    'price 104',
    '  above 100: 104',
    'Before teardown: 2 price handlers, 1 server listeners',
    'After teardown: 0 price handlers, 0 server listeners',
  ]);
});

async function openDemo() {
  const server = spawn(process.execPath, ['--import=tsx', 'docs/examples/demo/serve.ts'], {
    env: { ...process.env, PORT: '0' },
  });
  onTestFinished(() => server.kill());
  const [url] = /http\S+/.exec((await once(server.stdout, 'data'))[0]);
  const { page, logs } = await openPage();
  const textOf = (selector) => expect.poll(() => page.locator(selector).first().textContent());
  const press = (name) => page.getByRole('button', { name }).click();
  await page.goto(url);
  await textOf('#status').toBe('open');
  return { page, logs, textOf, press };
}

it('the demo unmounts cards, vetoes, marks its leak, and reconnects', async () => {
  const { page, logs, textOf, press } = await openDemo();
  await textOf('.totals').toMatch(/^35 subscriptions/);

  await press('Close BELL');
  await textOf('#notice').toBe('A handler vetoed closing BELL: it is pinned.');
  await press('Close GONG');
  await textOf('.totals').toMatch(/^32 subscriptions/);
  await page.getByLabel('Search symbols').pressSequentially('ll');
  await textOf('.totals').toMatch(/^23 subscriptions/);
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
  await textOf('.totals').toMatch(/^35 subscriptions/);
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
