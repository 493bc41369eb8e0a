import { afterAll, beforeAll, it } from 'vitest';
import { launchChromiumTabs } from './real/chromium-tabs';
import plain from './real/scenarios/plain';
import { runScenario } from './real/scenario';
import { startServer } from './real/server';

let server, browser;
beforeAll(async () => {
  server = await startServer();
  browser = await launchChromiumTabs(server);
});
afterAll(async () => {
  await browser?.close();
  server?.close();
});

// .ci/tabs runs these in Firefox and WebKit, and crashes, freezes and hangs tabs in Chromium.
it.each(Object.keys(plain))('%s', (name) => runScenario(plain[name], browser, server));
