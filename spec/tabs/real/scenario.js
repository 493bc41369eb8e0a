import { until } from './until.js';

let lastName = 0;

/** A scenario throws this when it has lost a race inside the browser. It fails only if that happens in every try. */
export class Inconclusive extends Error {}

export async function runScenario(scenario, browser, server, tries = 8) {
  try {
    return await runOnce(scenario, browser, server);
  } catch (error) {
    if (!(error instanceof Inconclusive) || tries === 1) throw error;
    console.log(`Trying again. ${error.message}`);
    return runScenario(scenario, browser, server, tries - 1);
  }
}

/** Runs `scenario` with a name of its own and a fresh chat, and closes its tabs afterwards. */
async function runOnce(scenario, browser, { chat, origin }) {
  const name = `scenario-${++lastName}`;
  const opened = [];
  chat.reset();

  async function open(origin) {
    return opened[opened.push(await browser.open(origin)) - 1];
  }

  /** Opens tabs that join in order, so that the first leads and the second is next. */
  async function join(count, options) {
    const tabs = [];
    while (tabs.length < count) {
      const tab = await open();
      await tab.run((options) => globalThis.app.join(options), { name, label: opened.length, ...options });
      tabs.push(tab);
    }
    return tabs;
  }

  const openOutbox = (tab, options) => tab.run((options) => globalThis.app.openOutbox(options), { name, ...options });

  try {
    return await scenario({ chat, origin, name, open, join, openOutbox });
  } finally {
    for (const tab of opened) await tab.close().catch(() => {});
    await until(() => chat.connections, 0);
  }
}

/** Reads one field of `app` in a tab. */
export const read = (tab, field) => tab.run((field) => globalThis.app[field], field);
export const readAll = (tabs, field) => Promise.all(tabs.map((tab) => read(tab, field)));
export const roleOf = (tab) => tab.run(() => globalThis.app.chat.role.value);

/** Waits until `field` has the value `expected` in every tab. */
export const untilAll = (tabs, field, expected) =>
  until(
    () => readAll(tabs, field),
    tabs.map(() => expected),
  );
