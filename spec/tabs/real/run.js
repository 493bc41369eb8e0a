// Runs the scenarios with real tabs in the engines named as arguments, or in all three. .ci/tabs installs the engines.
// ONLY selects scenarios by a word of their name, and SEED chooses other faults.
//
// Each file in `scenarios` exports an object of scenarios by name. They run in Chromium, or in the file's `engines`.
import { readdirSync } from 'node:fs';
import { launchFirefox } from '../../engines/browsers/firefox.js';
import { launchWebKit } from '../../engines/browsers/webkit.js';
import { launchChromiumTabs } from './chromium-tabs.js';
import { launchPopupTabs } from './popup-tabs.js';
import { runScenario } from './scenario.js';
import { startServer } from './server.js';

const { ONLY = '' } = process.env;
const ENGINES = {
  chromium: launchChromiumTabs,
  firefox: (server) => launchPopupTabs(server, launchFirefox),
  webkit: (server) => launchPopupTabs(server, launchWebKit),
};

const files = await Promise.all(
  readdirSync(new URL('scenarios', import.meta.url)).map((file) => import(`./scenarios/${file}`)),
);
const scenariosFor = (engine) =>
  files
    .filter(({ engines = ['chromium'] }) => engines.includes(engine))
    .flatMap((file) => Object.entries(file.default))
    .filter(([name]) => name.includes(ONLY));

// The browsers are stopped at `exit`.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const server = await startServer();
let failed = 0;
for (const engine of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENGINES)) {
  if (!Object.hasOwn(ENGINES, engine)) throw new Error(`No engine '${engine}': use ${Object.keys(ENGINES).join(', ')}`);
  const browser = await ENGINES[engine](server);
  for (const [name, scenario] of scenariosFor(engine)) {
    try {
      const summary = await runScenario(scenario, browser, server);
      console.log(`✓ ${engine}: ${name}${summary ? `: ${summary}` : ''}`);
    } catch (error) {
      failed++;
      console.log(`✗ ${engine}: ${name}\n${error.stack}`);
    }
  }
  await browser.close();
}
server.close();
process.exit(failed ? 1 : 0);
