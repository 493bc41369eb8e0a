import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { build, preview } from 'vite';
import { afterAll, beforeAll, expect, inject, it, onTestFinished } from 'vitest';
import { createApp } from '../package/install';
import { openPage } from '../support/browser';

let root;
beforeAll(() => {
  root = createApp(() => inject('tarball'));
  cpSync('docs/examples/react-app', root, { recursive: true });
  for (const name of ['react', 'react-dom', 'ws', '@vitejs/plugin-react', 'babel-plugin-react-compiler']) {
    const link = join(root, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
});
afterAll(() => rmSync(root, { recursive: true }));

it('the React app searches, shows a live list, and leaves each topic that it is done with', async () => {
  await build({ root, logLevel: 'silent' });
  const server = await preview({ root, logLevel: 'silent', preview: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  const { page, logs } = await openPage();
  const sent = [];
  page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => sent.push(JSON.parse(payload))));
  const bells = expect.poll(() => page.locator('li b').allTextContents());
  await page.goto(server.resolvedUrls.local[0]);
  await bells.toHaveLength(6);
  expect(await page.getByRole('status').textContent()).toBe('open');

  await page.getByLabel('Search').fill('f');
  await bells.toEqual(['Fourth', 'Fifth']);
  await expect.poll(async () => Number(await page.locator('li span').first().textContent())).toBeGreaterThan(1);
  await page.getByRole('button', { name: 'Stop' }).click();
  await expect.poll(() => sent).toEqual([{ watch: '' }, { leave: '' }, { watch: 'f' }, { leave: 'f' }]);
  expect(logs.filter((line) => !line.includes('React DevTools'))).toEqual([]);
});

it('the React app also builds where it lies, as the manual has it started', async () => {
  const { output } = await build({
    root: 'docs/examples/react-app',
    logLevel: 'silent',
    build: { write: false, minify: false },
  });
  expect(output.map(({ fileName }) => fileName)).toContain('index.html');
});

it.each([
  ['docs/examples/react-app/App.tsx', 2],
  ['docs/examples/frameworks/react.tsx', 1],
])('React Compiler takes every component of %s', async (file, components) => {
  const entry = join(root, 'entry.tsx');
  cpSync(file, entry);
  const options = {
    write: false,
    minify: false,
    lib: { entry, formats: ['es'] },
    rollupOptions: { external: /^(react|belfry|rxjs)/ },
  };
  const [{ output }] = await build({ root, logLevel: 'silent', build: options });
  expect(output[0].code.match(/const \$ = c\(\d+\)/g)).toHaveLength(components);
});

it('every built file of belfry/react is a client boundary', () => {
  const files = ['esm', 'cjs'].flatMap((format) => {
    const folder = join(root, 'node_modules/belfry/dist', format, 'frameworks/react');
    return readdirSync(folder).flatMap((name) => (name.endsWith('js') ? join(folder, name) : []));
  });
  expect(new Set(files.map((file) => readFileSync(file, 'utf8').split('\n')[0]))).toEqual(new Set(["'use client';"]));
});
