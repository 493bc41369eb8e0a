// Runs the samples of docs/guides/outbox.md. What a sample declares is a global of its page.
/* global app */
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchOptions } from '../../support/chromium';
import { read } from '../../support/files';
import { fromSource } from '../real/bundle';
import { startServer } from '../real/server';

const samples = [...read('docs/guides/outbox.md').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);

let server, browser;
beforeAll(async () => {
  server = await startServer();
  browser = await chromium.launch(await launchOptions());
});
afterAll(async () => {
  await browser?.close();
  server?.close();
});

async function openContext() {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  return context;
}

async function openTab(context) {
  const page = await context.newPage();
  await page.goto(server.origin);
  return page;
}

/** Runs the sample that contains `text`, and puts its variable `name` on `app`. */
async function run(page, text, name = 'outbox') {
  const contents = `${samples.find((code) => code.includes(text))}\napp.${name} = ${name};`;
  const stdin = { contents, loader: 'ts', resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm', plugins: [fromSource()] });
  await page.addScriptTag({ type: 'module', content: outputFiles[0].text });
  await page.waitForFunction((name) => app[name], name);
}

/** Answers the requests whose URL matches with these statuses and then 200, and returns their bodies. */
async function serve(context, url, statuses = []) {
  const bodies = [];
  await context.route(url, (route) => route.fulfill({ status: statuses[bodies.push(route.request().postData()) - 1] }));
  return bodies;
}

const untilEmpty = (page) => page.waitForFunction(() => !app.outbox.items.value.length);

it('sends a note again after an error status', async () => {
  const context = await openContext();
  const bodies = await serve(context, '**/notes/*', [503]);
  const page = await openTab(context);
  await page.evaluate(() => (globalThis.user = { id: 'ann' }));
  await run(page, 'Buy milk');
  await untilEmpty(page);
  expect(bodies).toEqual(['Buy milk', 'Buy milk']);
});

it('waits on a new page until what is stored has been sent', async () => {
  const page = await openTab(await openContext());
  await page.evaluate(() => new app.modules.Outbox('notes', () => new Promise(() => {})).add('a'));
  await page.reload();
  await run(page, 'function whenAllSent', 'whenAllSent');
  await page.evaluate(async () => {
    await app.whenAllSent(new app.modules.Outbox('notes', (item) => app.lines.push(item)));
    app.lines.push('done');
  });
  expect(await page.evaluate(() => app.lines)).toEqual(['a', 'done']);
});

it('sends a Blob', async () => {
  const page = await openTab(await openContext());
  await page.evaluate(() => {
    globalThis.photo = new Blob(['pixels']);
    globalThis.fetch = async (_, { body }) => new Response(app.lines.push(await body.text()));
  });
  await run(page, 'photos:alice');
  await untilEmpty(page);
  expect(await page.evaluate(() => app.lines)).toEqual(['pixels']);
});

it.each([
  ['the sending tab', 0],
  ['another tab', 1],
])('never sends an item over the shared socket that %s has removed while offline', async (_, remover) => {
  server.chat.reset();
  const context = await openContext();
  const tabs = [await openTab(context), await openTab(context)];
  await context.setOffline(true);
  const connecting = tabs[0].waitForEvent('websocket');
  await run(tabs[0], 'shareAcrossTabs(');
  await connecting;
  await run(tabs[1], 'shareAcrossTabs(');
  const kept = await tabs[remover].evaluate(async () => {
    const [first, second] = app.outbox.items.value;
    await app.outbox.remove(first.id);
    return second.id;
  });
  await tabs[0].waitForFunction(() => app.outbox.items.value.length === 1);

  await context.setOffline(false);
  // The removed item was first in the queue, so it would have arrived before this one.
  await expect.poll(() => server.chat.said).toEqual([{ id: kept, text: 'Hello' }]);
});

it('keeps a new format from an old tab by its name, and sends what the old tab leaves', async () => {
  const context = await openContext();
  const [old, current] = [await openTab(context), await openTab(context)];
  await old.evaluate(() => new app.modules.Outbox('notes:alice', () => new Promise(() => {})).add('old'));
  await current.evaluate(() => void (globalThis.save = (note) => app.lines.push(note)));
  await run(current, 'notes:v2:alice');
  await current.evaluate(() => app.outbox.add({ text: 'new', tags: ['x'] }));
  await untilEmpty(current);
  await old.close();
  await expect
    .poll(() => current.evaluate(() => app.lines))
    .toEqual([
      { text: 'new', tags: ['x'] },
      { text: 'old', tags: [] },
    ]);
});

it('has an old tab hand the queue to a newer one, in order', async () => {
  const context = await openContext();
  const tabs = [await openTab(context), await openTab(context)];
  for (const [index, tab] of tabs.entries()) {
    await tab.evaluate((APP_VERSION) => {
      const save = ({ text }) => app.lines.push(text);
      Object.assign(globalThis, { APP_VERSION, save, askToReload: () => app.lines.push('reload') });
    }, index + 1);
    await run(tab, 'askToReload');
    await tab.evaluate((text) => app.outbox.add({ version: 1, text }), 'ab'[index]);
    await untilEmpty(tab);
  }
  await tabs[1].evaluate(() => Promise.all([2, 1].map((version) => app.outbox.add({ version, text: `v${version}` }))));
  await untilEmpty(tabs[1]);
  expect(await Promise.all(tabs.map((tab) => tab.evaluate(() => app.lines)))).toEqual([
    ['a', 'b', 'reload'],
    ['v2', 'v1'],
  ]);
});
