import { launchChromiumTabs } from '../tabs/real/chromium-tabs.js';
import { runScenario } from '../tabs/real/scenario.js';
import { startServer } from '../tabs/real/server.js';

/** Makes a section whose rows are scenarios for real tabs in Chromium. */
export const inRealTabs = (measures) => ({
  rows: measures,
  needsBrowser: true,
  async run(rows) {
    const server = await startServer();
    const browser = await launchChromiumTabs(server);
    try {
      for (const row of rows) await runScenario(measures[row], browser, server);
    } finally {
      await browser.close();
      server.close();
    }
  },
});
