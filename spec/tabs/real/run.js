// Runs the scenarios with real tabs in the engines named as arguments, or in all three. .ci/tabs installs the engines.
// ONLY selects scenarios by a word of their name, and SEED chooses other faults.
import { launchFirefox } from '../../engines/browsers/firefox.js';
import { launchWebKit } from '../../engines/browsers/webkit.js';
import { launchChromiumTabs } from './chromium-tabs.js';
import chromium from './chromium.js';
import { underFaults } from './faults.js';
import plain from './plain.js';
import { launchPopupTabs } from './popup-tabs.js';
import { runScenario } from './scenario.js';
import { startServer } from './server.js';

const { ONLY = '', SEED = 1 } = process.env;
const ENGINES = {
  chromium: [launchChromiumTabs, { ...chromium, [`50 faults, seed ${SEED}`]: underFaults(Number(SEED), 50) }],
  firefox: [(server) => launchPopupTabs(server, launchFirefox), plain],
  webkit: [(server) => launchPopupTabs(server, launchWebKit), plain],
};

// The browsers are stopped at `exit`.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const server = await startServer();
let failed = 0;
for (const engine of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENGINES)) {
  if (!Object.hasOwn(ENGINES, engine)) throw new Error(`No engine '${engine}': use ${Object.keys(ENGINES).join(', ')}`);
  const [launch, scenarios] = ENGINES[engine];
  const browser = await launch(server);
  for (const [name, scenario] of Object.entries(scenarios).filter(([name]) => name.includes(ONLY))) {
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
