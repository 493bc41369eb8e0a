import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { until, useApp, withPage } from './story.js';

// Only a development build checks for NG0100 and for hydration mismatches.
const BUILDS = [
  { title: 'Angular with Zone.js', flags: '--configuration development,zone', hasZone: true, isDev: true },
  { title: 'Angular without Zone.js', flags: '--configuration development', hasZone: false, isDev: true },
  { title: 'Angular, built for production', flags: '', hasZone: false, isDev: false },
];

export async function checkAngular(app) {
  for (const build of BUILDS) {
    app.run(`npm run build --silent -- ${build.flags} --no-progress`);
    const server = fork(new URL('angular-server.js', import.meta.url), [
      join(app.folder, 'dist/bells/server/server.mjs'),
    ]);
    try {
      const [port] = await once(server, 'message', { signal: AbortSignal.timeout(60_000) });
      await checkBuild(app, build, `http://127.0.0.1:${port}/`);
    } finally {
      server.kill();
    }
  }
}

async function checkBuild(app, { title, hasZone, isDev }, url) {
  let connections = 0;
  app.bells.server.once('connection', () => connections++);
  const html = await (await fetch(url, { signal: AbortSignal.timeout(60_000) })).text();
  assert.match(html, /Bells, rung by Ann.*<output>idle</s);
  assert.equal(connections, 0, 'The server render opened a connection');

  await withPage(app, title, url, async (page, logs) => {
    const isStable = () => page.evaluate(() => new Promise((resolve) => globalThis.app.isStable.subscribe(resolve)));
    await until(() => page.getByRole('status').textContent(), 'open');
    await until(isStable, true);
    assert.equal(await page.evaluate(() => 'Zone' in globalThis), hasZone);
    if (isDev)
      await until(() => logs.some((line) => /hydrated 3 component.* 0 component\(s\) were skipped/.test(line)), true);
    await useApp(page, app.bells, { hasTracker: isDev });
    await until(isStable, true);
  });
}
