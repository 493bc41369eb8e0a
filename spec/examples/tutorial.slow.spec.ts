import { spawn } from 'node:child_process';
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createServer } from 'vite';
import { expect, inject, it, onTestFinished } from 'vitest';
import { createApp } from '../package/install';
import { openPage } from '../support/browser';
import { freePort } from '../support/free-port';

const TUTORIAL = readFileSync('docs/tutorial.md', 'utf8');

/** Installs what the tutorial's command names: the packed package and RxJS with npm, the rest from the checkout. */
function createProject() {
  const root = createApp(() => inject('tarball'));
  onTestFinished(() => rmSync(root, { recursive: true, maxRetries: 3 }));
  const [, others] = /^npm install \S+\.tgz rxjs (.*)/m.exec(TUTORIAL);
  for (const name of others.split(' ')) {
    symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name), 'junction');
  }
  return root;
}

function applyDiff(text, diff) {
  const without = (sign) => diff.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^./gm, '');
  expect(text).toContain(without('+'));
  return text.replace(without('+'), () => without('-'));
}

/** The tutorial's edits, in order. The sentence before each block ends with the name of the file. */
function editsOf(tutorial) {
  const blocks = tutorial.matchAll(/`([\w.]+)`:\n\n```(html|ts|js|diff)\n(.*?)^```/gms);
  return [...blocks].map(([, name, language, code]) => ({ name, language, code }));
}

it('each step of the tutorial does what its text says', async () => {
  const root = createProject();
  const port = await freePort();
  const edits = editsOf(TUTORIAL.replaceAll('8080', port));
  function edit(expectedName) {
    const { name, language, code } = edits.shift();
    expect(name).toBe(expectedName);
    const file = join(root, name);
    writeFileSync(file, language === 'diff' ? applyDiff(readFileSync(file, 'utf8'), code) : code);
  }
  function startServer() {
    const server = spawn(process.execPath, ['server.mjs'], { cwd: root, stdio: 'inherit' });
    onTestFinished(() => server.kill());
    return server;
  }

  // 1. Set up a project. The test reloads the page itself, so that no reload comes in the middle of a step.
  edit('index.html');
  const vite = await createServer({
    root,
    logLevel: 'silent',
    server: { host: '127.0.0.1', port: await freePort(), watch: null, hmr: false },
    optimizeDeps: { include: ['belfry', 'belfry/socket', 'belfry/debug', 'rxjs'] },
  });
  onTestFinished(() => vite.close());
  await vite.listen();
  const [url] = vite.resolvedUrls.local;
  const { page, logs } = await openPage();
  const sent = [];
  page.on('websocket', (socket) => {
    if (socket.url().includes(`:${port}`)) socket.on('framesent', ({ payload }) => sent.push(JSON.parse(payload)));
  });
  const price = expect.poll(() => page.textContent('#price'), { timeout: 30_000 });
  const status = expect.poll(() => page.textContent('#status'), { timeout: 30_000 });
  const leaks = () => logs.filter((line) => line.startsWith('Leak'));
  async function editMain() {
    edit('main.ts');
    vite.moduleGraph.invalidateAll();
    await page.goto(url);
  }

  // 2. Listen to a DOM event.
  await editMain();
  await page.fill('#symbol', 'ring');
  await price.toBe('You typed ring');

  // 3. Transform it with operators.
  await editMain();
  await price.toBe('Watching BELL');
  await page.fill('#symbol', 'ring');
  await price.toBe('Watching RING');

  // 4. Clean up with a scope.
  await editMain();
  await page.uncheck('#watch');
  await page.fill('#symbol', 'peal');
  await price.toBe('Stopped');
  await page.check('#watch');
  await price.toBe('Watching PEAL');

  // 5. Connect to a server.
  edit('server.mjs');
  const server = startServer();
  await editMain();
  await price.toMatch(/^BELL: \d+$/);
  await page.fill('#symbol', 'ring');
  await price.toMatch(/^RING: \d+$/);
  server.kill();
  await status.toBe('Connection: reconnecting');
  await page.locator('#price').evaluate((element) => element.replaceChildren());
  startServer();
  await price.toMatch(/^RING: \d+$/);
  expect(sent).toEqual([{ watch: 'BELL' }, { unwatch: 'BELL' }, { watch: 'RING' }, { watch: 'RING' }]);

  // 6. Find a leak.
  await editMain();
  await page.uncheck('#watch');
  await page.evaluate(() => (document.title = ''));
  await expect.poll(() => page.title()).toMatch(/^BELL: \d+$/);
  await price.toBe('Stopped');

  await editMain();
  await page.uncheck('#watch');
  const warning = /^Leak at .*/m.exec(TUTORIAL)[0].replace('http://localhost:5173/', url);
  await expect.poll(leaks).toEqual([warning]);

  await editMain();
  await price.toMatch(/^BELL: \d+$/);
  await page.uncheck('#watch');
  await expect.poll(() => sent.at(-1)).toEqual({ unwatch: 'BELL' });
  expect(leaks()).toEqual([warning]);

  expect(edits).toEqual([]);
  expect(logs.filter((line) => line.startsWith('Uncaught'))).toEqual([]);
});
