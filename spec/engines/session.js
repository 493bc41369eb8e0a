import { once } from 'node:events';
import { launchChromium } from './browsers/chromium.js';
import { launchFirefox } from './browsers/firefox.js';
import { launchWebKit } from './browsers/webkit.js';
import { startServer } from './server.js';

/** Each gives `{ open(url), perform(steps), close() }`. The steps are those of page.js. */
export const ENGINES = { chromium: launchChromium, firefox: launchFirefox, webkit: launchWebKit };

/** The files of `scenarios`. Those of `devices` (IME, held keys, touch) need Chromium's DevTools to make their input. */
export const GROUPS = [
  'dom',
  'shortcut',
  'outside',
  'dismiss',
  'dismiss-frameworks',
  'devices',
  'socket',
  'tracker',
  'sites',
  'leaks',
  'leaks-zone',
];

/** A browser and a server for it. `run(group)` gives `{ name, error }` for each scenario. */
export async function openSession(engine) {
  if (!Object.hasOwn(ENGINES, engine)) throw new Error(`No engine '${engine}': use ${Object.keys(ENGINES).join(', ')}`);
  let browser, loading;
  const server = await startServer(async (steps) => {
    await loading;
    await browser.perform(steps);
  });
  try {
    browser = await ENGINES[engine](server.port);
  } catch (error) {
    server.close();
    throw error;
  }
  return {
    async run(group) {
      const path = await server.prepare(group);
      const reported = once(server.reports, group, { signal: AbortSignal.timeout(300_000) });
      loading = browser.open(`http://127.0.0.1:${server.port}${path}`);
      const [[results]] = await Promise.all([reported, loading]);
      return results;
    },
    close: () => browser.close().finally(server.close),
  };
}
