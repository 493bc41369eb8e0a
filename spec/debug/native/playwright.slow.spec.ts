import { once } from 'node:events';
import { createServer } from 'node:http';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { openPage } from '../../support/browser';

it("doesn't take the listeners of Playwright's own script for the app's", async () => {
  const contents = `import { trackSubscriptions } from './src/debug/index.ts';
    globalThis.tracker = trackSubscriptions({ native: true });`;
  const [script] = buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false }).outputFiles;
  const server = createServer(({ url }, response) =>
    response.end(
      url === '/app.js' ? script.text : '<!doctype html><button>Save</button><script src="/app.js"></script>',
    ),
  );
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { page } = await openPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);

  await page.locator('button').evaluate(() => void addEventListener('resize', () => {}));
  await page.getByRole('button').click();

  expect(await page.evaluate(() => globalThis.tracker.live().map(({ name }) => name))).toEqual(['resize on window']);
});
