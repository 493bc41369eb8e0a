import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import react from '@vitejs/plugin-react';
import vue from '@vitejs/plugin-vue';
import { build, createServer, preview } from 'vite';
import { expect, inject, it, onTestFinished } from 'vitest';
import { VueLoaderPlugin } from 'vue-loader';
import webpack from 'webpack';
import { openPage } from '../support/browser';

const COMPONENTS = ['Leaky.tsx', 'Leaky.vue', 'Leaky.svelte'];
const LOOPBACK = { host: '127.0.0.1', port: 0 };

/** A copy of the leaky app, with the packed Belfry and the frameworks installed. */
function createApp() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'belfry-leaky-')));
  onTestFinished(() => rmSync(root, { recursive: true, maxRetries: 5 }));
  cpSync(join(import.meta.dirname, 'leaky-app'), root, { recursive: true });
  cpSync(join(inject('app'), 'node_modules/belfry'), join(root, 'node_modules/belfry'), { recursive: true });
  for (const name of ['@jridgewell', 'tinykeys', 'react', 'react-dom', 'rxjs', 'svelte', 'vue']) {
    symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name), 'junction');
  }
  return root;
}

/** Each line that subscribes has the name of its event as a comment. */
function markedLines(root, pattern = /leak|unnamed/) {
  return COMPONENTS.flatMap((file) =>
    readFileSync(join(root, 'src', file), 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const name = /; \/\/ (.*)$/.exec(text)?.[1];
        return name && pattern.test(name) ? `${name} at ${file}:${index + 1}` : [];
      }),
  ).sort();
}

/** Moves every line of `files` down. */
function edit(root, files) {
  for (const path of files.map((file) => join(root, 'src', file))) {
    const text = readFileSync(path, 'utf8');
    writeFileSync(path, text.replace("events.ts';", '$&\n\n\n').replace(/= '(\w+)'/, "= '$1 again'"));
  }
}

const viteConfig = (root, more) => ({
  root,
  configFile: false,
  logLevel: 'silent',
  plugins: [react(), vue(), svelte({ configFile: false })],
  ...more,
});

async function open(server) {
  onTestFinished(() => server.close());
  const { page, logs } = await openPage();
  const fetched = [];
  page.on('request', (request) => request.resourceType() === 'fetch' && fetched.push(request.url()));
  await page.goto(`http://127.0.0.1:${server.httpServer.address().port}`, { timeout: 100_000 });
  await page.waitForFunction(() => globalThis.app);
  const list = (subscriptions) => subscriptions.map(({ name, site }) => `${name} at ${site.split('/').at(-1)}`).sort();
  return {
    page,
    logs,
    fetched,
    run: (action) => page.evaluate((action) => globalThis.app[action](), action),
    outlived: async () => list(await page.evaluate(() => globalThis.app.outlived)),
    live: async () =>
      list(await page.evaluate(() => globalThis.app.tracker.resolveSites().then(() => globalThis.app.tracker.live()))),
    texts: (selector) => page.locator(selector).allTextContents(),
  };
}

const serveBuild = (root) => preview({ root, configFile: false, logLevel: 'silent', preview: LOOPBACK });

async function expectTrueLines(root, app) {
  await app.run('mount');
  expect(await app.live()).toEqual(markedLines(root, /./));
  await app.run('unmount');
  expect(await app.live()).toEqual(markedLines(root));
  expect(await app.outlived()).toEqual(markedLines(root, /in a setup/));
  const sites = markedLines(root).map((line) => line.split(' at ')[1]);
  await expect
    .poll(async () => (await app.texts('td:first-child')).map((text) => text.split(' ')[0]).sort())
    .toEqual(sites.sort());
  expect((await app.texts('summary'))[0]).toBe('leak in a setupoutlived1');
  expect(app.logs.filter((line) => line.startsWith('Uncaught'))).toEqual([]);
}

it("names the true lines under Vite's development server, also after a hot update", async () => {
  const root = createApp();
  const server = await createServer(viteConfig(root, { server: LOOPBACK }));
  const app = await open(await server.listen());
  await expectTrueLines(root, app);

  const before = markedLines(root);
  await app.run('mount');
  edit(root, COMPONENTS);
  await expect
    .poll(() => app.texts('div > p'))
    .toEqual(expect.arrayContaining(['React again', 'Vue again', 'Svelte again']));
  await app.run('unmount');
  await expect.poll(app.live).toEqual([...before, ...before, ...markedLines(root)].sort());
  expect(app.fetched).toEqual([...new Set(app.fetched)]);
  expect(app.fetched.filter((url) => !url.includes('/src/Leaky.'))).toEqual([]);
});

it("names the true lines in Vite's minified build, and tells them apart by column without its map", async () => {
  const root = createApp();
  await build(viteConfig(root, { build: { sourcemap: true } }));
  const mapped = await open(await serveBuild(root));
  await expectTrueLines(root, mapped);
  expect(mapped.fetched).toEqual([expect.stringMatching(/\.js$/), expect.stringMatching(/\.js\.map$/)]);

  rmSync(join(root, 'dist', new URL(mapped.fetched[1]).pathname));
  const app = await open(await serveBuild(root));
  await app.run('mount');
  const sites = (await app.live()).map((line) => line.split(' at ')[1]);
  expect(sites).toEqual(markedLines(root, /./).map(() => expect.stringMatching(/^index-.*\.js:\d+:\d+$/)));
  expect(new Set(sites).size).toBe(sites.length);

  await app.page.evaluate(() => setInterval(() => globalThis.app.event('piling').subscribe(), 50));
  await expect.poll(() => app.texts('summary:has(.badge) .name')).toEqual(['piling']);
});

function compileWithWebpack(root, devtool, ...plugins) {
  const compiler = webpack({
    mode: 'development',
    devtool,
    context: root,
    entry: './src/main.js',
    output: { path: join(root, 'dist') },
    recordsPath: join(root, 'records.json'),
    resolve: { conditionNames: ['svelte', 'browser', '...'] },
    resolveLoader: { modules: [resolve('node_modules')] },
    module: {
      rules: [
        { test: /\.vue$/, loader: 'vue-loader' },
        { test: /\.svelte$/, loader: 'svelte-loader' },
        { test: /\.ts$/, loader: 'esbuild-loader', options: { loader: 'ts' } },
        { test: /\.tsx$/, loader: 'esbuild-loader', options: { jsx: 'automatic' } },
      ],
    },
    plugins: [new VueLoaderPlugin(), ...plugins],
  });
  onTestFinished(() => promisify(compiler.close).call(compiler));
  return async () => {
    const stats = await promisify(compiler.run).call(compiler);
    expect(stats.toJson('errors-only').errors).toEqual([]);
    writeFileSync(join(root, 'dist/index.html'), '<!doctype html><body><script src="main.js"></script>');
  };
}

it("names the true lines in webpack's development build", async () => {
  const root = createApp();
  await compileWithWebpack(root, 'source-map')();
  await expectTrueLines(root, await open(await serveBuild(root)));
});

it('names the true lines where webpack evaluates each module, also after a hot update', async () => {
  const root = createApp();
  const compile = compileWithWebpack(root, 'eval-source-map', new webpack.HotModuleReplacementPlugin());
  await compile();
  const app = await open(await serveBuild(root));
  await expectTrueLines(root, app);

  const before = markedLines(root);
  edit(root, ['Leaky.tsx']);
  await compile();
  await app.run('update');
  await app.run('mount');
  await app.run('unmount');
  expect(await app.live()).toEqual([...before, ...markedLines(root)].sort());
  expect(app.fetched).toEqual([...new Set(app.fetched)]);
});
