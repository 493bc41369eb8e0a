import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { topicsOf, until, useApp, withPage } from './story.js';
import { checkVueSamples } from './vue-samples.js';

export async function checkVue(app) {
  const { folder, run, edit, bells } = app;
  run('npm run build --silent');
  const vite = await import(pathToFileURL(join(folder, 'node_modules/vite/dist/node/index.js')));
  const address = { host: '127.0.0.1', port: 0 };

  const dev = await (await vite.createServer({ root: folder, logLevel: 'warn', server: address })).listen();
  const [url] = dev.resolvedUrls.local;
  await withPage(app, 'Vue, in development', url, (page) => useApp(page, bells, { hasTracker: true }));
  await withPage(app, 'Vue, after five hot reloads', url, async (page, logs) => {
    await until(() => topicsOf(bells), [['']]);
    await page.evaluate(() => (globalThis.isFirstLoad = true));
    for (let save = 1; save <= 5; save++) {
      const [previous] = bells.server.clients;
      edit('src/socket.ts', (text) => `${text}console.log('save ${save}');\n`);
      await until(() => logs.includes(`save ${save}`) && !bells.server.clients.has(previous), true);
      await until(() => topicsOf(bells), [['']]);
      await until(() => page.getByRole('listitem').count(), 6);
    }
    assert.ok(await page.evaluate(() => globalThis.isFirstLoad), 'The page was reloaded whole');
  });
  await dev.close();

  const built = await vite.preview({ root: folder, logLevel: 'warn', preview: address });
  const use = (page) => useApp(page, bells, { hasTracker: false });
  await withPage(app, 'Vue, built for production', built.resolvedUrls.local[0], use);
  await built.close();

  checkVueSamples(app);
}
