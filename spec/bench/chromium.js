import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { launchOptions } from '../support/chromium.js';

const PAGE = `
  import { libraries } from './libraries.js';
  import { measure, workloads } from './workloads.js';
  import { stressInspector } from './inspector.js';
  globalThis.speed = async (name) => measure(await libraries[name](), Object.keys(workloads).slice(0, 5));
  globalThis.inspector = stressInspector;
`;

/** Calls `job` of the page in a browser of its own. */
export async function inChromium(job, argument) {
  const stdin = { contents: PAGE, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    format: 'esm',
    external: ['node:*', 'tapable', 'emittery'],
  });
  const browser = await chromium.launch(await launchOptions());
  try {
    const page = await browser.newPage();
    // Served from the route, with no server. Isolation gives the page its fine clock.
    const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
    await page.route('**/*', (route) => route.fulfill({ headers, contentType: 'text/html', body: '<!doctype html>' }));
    await page.goto('http://127.0.0.1/');
    await page.addScriptTag({ type: 'module', content: outputFiles[0].text });
    await page.waitForFunction(() => globalThis.speed);
    return {
      version: browser.version(),
      results: await page.evaluate(([job, argument]) => globalThis[job](argument), [job, argument]),
    };
  } finally {
    await browser.close();
  }
}
