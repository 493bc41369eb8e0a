import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { launchOptions } from '../support/chromium.js';

// Isolation gives a page its fine clock.
const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** Calls `use` with a runtime like that of node.js. Each module gets a context, and so a process, of its own. */
export async function withChromium(use) {
  const browser = await chromium.launch(await launchOptions());
  try {
    await use({ name: `Chromium ${browser.version()}`, open: (module) => open(browser, module) });
  } finally {
    await browser.close();
  }
}

async function open(browser, module) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(module, import.meta.url))],
    bundle: true,
    write: false,
    globalName: 'functions',
    external: ['node:*', 'tapable', 'emittery'],
  });
  const page = await browser.newPage();
  // Served from the route, with no server.
  await page.route('**/*', (route) =>
    route.fulfill({ headers: ISOLATED, contentType: 'text/html', body: '<!doctype html>' }),
  );
  await page.goto('http://127.0.0.1/');
  await page.addScriptTag({ content: outputFiles[0].text });
  return {
    call: (...call) => page.evaluate(([name, argument]) => globalThis.functions[name](argument), call),
    close: () => page.close(),
  };
}
