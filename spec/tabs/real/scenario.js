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
async function runOnce(scenario, browser, { chat, origin, routes, io }) {
  const name = `scenario-${++lastName}`;
  const opened = [];
  chat.reset();
  routes.clear();

  async function open(origin, path) {
    return opened[opened.push(await browser.open(origin, path)) - 1];
  }

  /** Opens tabs that join in order, so that the first leads and the second is next. `released` gives them that build. */
  async function join(count, options) {
    const tabs = [];
    while (tabs.length < count) {
      const tab = await open(origin, options?.released ? '/released' : '/');
      await tab.run((options) => globalThis.app.join(options), { name, label: opened.length, ...options });
      tabs.push(tab);
    }
    return tabs;
  }

  const openOutbox = (tab, options) => tab.run((options) => globalThis.app.openOutbox(options), { name, ...options });

  try {
    return await scenario({ chat, origin, routes, io, name, open, join, openOutbox });
  } finally {
    // The leader is closed last, or a tab that took over could connect during the next scenario.
    for (const tab of opened.toReversed()) await tab.close().catch(() => {});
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

export async function freeze(tab) {
  await tab.freeze();
  await until(async () => (await read(tab, 'events')).includes('freeze'));
}

const reasonsForEviction = () =>
  JSON.stringify(performance.getEntriesByType('navigation')[0].notRestoredReasons?.reasons ?? 'no reason given');

/** Returns a tab that has navigated to its page in the back-forward cache. */
export async function goBack(tab) {
  // The timer lets the call return before its page has gone.
  await tab.run(() => void setTimeout(() => history.back()));
  await until(() => tab.run(() => !!globalThis.app));
  const wasLoadedAnew = await tab.run(() => !globalThis.app.events.includes('freeze'));
  if (wasLoadedAnew) throw new Inconclusive(`A page was evicted: ${await tab.run(reasonsForEviction)}`);
}
