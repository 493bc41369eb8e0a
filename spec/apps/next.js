import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { Inbox, TICKET } from './next-inbox.js';
import { environment, startApi, startNext, startProxy, tokenFor } from './next-servers.js';
import { until } from './story.js';

const button = (tab, name) => tab.getByRole('button', { name });

/** Each step starts with Ann's three tabs, and must leave all tabs equal to the server. */
const FAULTS = {
  async 'a reply, which is shown once from the moment it is written'(inbox) {
    for (const tab of inbox.tabs) await tab.evaluate(recordCounts, '<b>Hello</b>');
    await inbox.reply(inbox.tabs[1], 'Ann', '<b>Hello</b>');
    await inbox.settle();
    for (const tab of inbox.tabs) assert.deepEqual(await tab.evaluate(() => globalThis.counts), [0, 1]);
  },

  async 'a cut'(inbox) {
    inbox.proxy.cut();
    await inbox.allShow('You are offline');
    await inbox.colleagueReplies('Missed during the cut');
    await inbox.colleagueReplies('On another ticket', '102');
    await inbox.reply(inbox.tabs[2], 'Ann', 'Written during the cut');
    await inbox.allShow('Sending…');
    inbox.proxy.restore();
  },

  async "a cut that loses the server's answer"(inbox) {
    inbox.proxy.deafen();
    await inbox.reply(inbox.tabs[0], 'Ann', 'Sent twice');
    await until(() => inbox.storedReplies().includes('Ann: Sent twice'), true);
    inbox.proxy.cut();
    inbox.proxy.restore();
  },

  async 'a killed server'(inbox) {
    await inbox.api.kill();
    await inbox.reply(inbox.tabs[1], 'Ann', 'Written while the server was down');
    await inbox.api.start();
    await inbox.colleagueReplies('Just after the restart');
  },

  async 'a closed leader'(inbox) {
    const [connection] = inbox.proxy.sockets();
    inbox.proxy.deafen();
    await inbox.colleagueReplies('Never seen by the first leader');
    await inbox.reply(inbox.tabs[0], 'Ann', 'Left behind by the leader');
    await inbox.closeTab(inbox.tabs[0]);
    await until(() => inbox.proxy.sockets().includes(connection), false);
    await inbox.openTab();
  },

  async 'an expired token'(inbox) {
    // The server refuses the first token, and ends the connection when the second one expires.
    const lifetimes = [-10, 3];
    let requests = 0;
    await inbox.context.route('**/token?*', (route) =>
      ++requests <= lifetimes.length
        ? route.fulfill({ body: tokenFor('Ann', lifetimes[requests - 1]) })
        : route.continue(),
    );
    inbox.proxy.cut();
    inbox.proxy.restore();
    await until(() => requests > lifetimes.length, true);
    await inbox.colleagueReplies('Between two tokens');
    await inbox.reply(inbox.tabs[0], 'Ann', 'With a new token');
    await inbox.context.unrouteAll({ behavior: 'wait' });
  },

  async 'a reload while offline'(inbox) {
    const [tab] = inbox.tabs;
    inbox.proxy.cut();
    await inbox.context.setOffline(true);
    await inbox.reply(tab, 'Ann', 'Written before the reload');
    await assert.rejects(tab.reload(), /ERR_INTERNET_DISCONNECTED/);
    await until(() => tab.url(), 'chrome-error://chromewebdata/');
    // The pages load again, while the API still can't be reached.
    await inbox.context.setOffline(false);
    for (const each of inbox.tabs) await each.goto(`${inbox.url}/tickets/${TICKET}`);
    await inbox.allShow('Written before the reload');
    await inbox.allShow('You are offline');
    inbox.proxy.restore();
  },

  async 'a refused reply'(inbox) {
    const [first, second] = inbox.tabs;
    await button(first, 'Resolve').click();
    await inbox.allShow('Reopen');
    await inbox.write(first, 'Discarded');
    await inbox.allShow('Not sent');
    await button(second, 'Discard').click();
    await inbox.settle();
    await inbox.reply(first, 'Ann', 'Refused at first');
    await second.reload();
    await inbox.allShow('Not sent');
    await button(first, 'Reopen').click();
    await button(second, 'Resolve').waitFor();
    await button(second, 'Retry').click();
  },

  async 'a slow page that suspends, and a change of user'(inbox) {
    const [tab, ...others] = inbox.tabs;
    inbox.proxy.cut();
    await inbox.write(others[0], 'Unsent at the logout');
    await button(tab, 'Log out').click();
    for (const other of others) await other.getByText('You have logged out').waitFor();
    inbox.proxy.restore();

    inbox.proxy.httpDelay = 1500;
    await inbox.logIn(tab, 'Bob');
    inbox.proxy.httpDelay = 0;
    await inbox.reply(tab, 'Bob', 'From the next user');
    await inbox.settle([tab]);

    await button(tab, 'Log out').click();
    await until(() => tab.evaluate(async () => (await navigator.locks.query()).held), []);
    await until(() => inbox.proxy.sockets(), []);
    await inbox.logIn(tab, 'Ann');
    inbox.expected.push('Ann: Unsent at the logout');
    for (const other of others) await other.reload();
  },

  async 'a change of user with no logout'(inbox) {
    const earlier = [...inbox.tabs];
    inbox.proxy.cut();
    await inbox.write(earlier[0], 'Unsent when the cookie changed');
    const tab = await inbox.openTab('/login');
    await button(tab, 'Log in as Bob').click();
    await button(tab, 'Log out').waitFor();
    inbox.proxy.restore();
    for (const other of earlier) await other.getByText('Your session has ended').waitFor();
    await tab.goto(`${inbox.url}/tickets/${TICKET}`);
    await inbox.settle([tab]);

    await tab.goto(`${inbox.url}/login`);
    await inbox.logIn(tab, 'Ann');
    inbox.expected.push('Ann: Unsent when the cookie changed');
  },
};

/** Runs in a page. It records each change in the number of messages that have this text. */
function recordCounts(text) {
  const counts = (globalThis.counts = [0]);
  new MutationObserver(() => {
    const count = [...document.querySelectorAll('[role=log] p')].filter((p) => p.textContent === text).length;
    if (count !== counts.at(-1)) counts.push(count);
  }).observe(document.body, { subtree: true, childList: true, characterData: true });
}

async function refreshFiveTimes(inbox, edit) {
  const loaded = [];
  inbox.context.on('console', (message) => loaded.push(message.text()));
  for (const tab of inbox.tabs) await tab.evaluate(() => (globalThis.isFirstLoad = true));
  for (let save = 1; save <= 5; save++) {
    const [previous] = inbox.proxy.sockets();
    edit('lib/connect.ts', (text) => `${text}if (globalThis.document) console.log('save ${save}');\n`);
    await until(() => loaded.filter((text) => text === `save ${save}`).length >= inbox.tabs.length, true);
    await until(() => inbox.proxy.sockets().includes(previous), false);
    await inbox.settle();
  }
  await inbox.reply(inbox.tabs[0], 'Ann', 'After the refreshes');
  for (const tab of inbox.tabs)
    assert.ok(await tab.evaluate(() => globalThis.isFirstLoad), 'The page was reloaded whole');
}

async function runSteps({ folder, browser }, command, { api, proxy }, steps) {
  const next = await startNext(folder, command, proxy.url);
  const inbox = new Inbox(await browser.newContext(), next.url, api, proxy);
  try {
    await inbox.start();
    await inbox.settle();
    const html = await (await inbox.context.request.get(`${next.url}/tickets/${TICKET}`)).text();
    assert.match(html, /<strong>The tenor bell sounds flat<.*<p>Since the frost/s);
    await inbox.openTab();
    await inbox.openTab();
    await inbox.settle();
    for (const [title, step] of Object.entries(steps)) {
      await step(inbox);
      await inbox.settle();
      console.log(`ok    next ${command}: ${title}`);
    }
  } finally {
    if (inbox.problems.length) console.error(inbox.problems.join('\n'));
    await inbox.context.close();
    await next.kill();
  }
}

export async function checkNext(app) {
  const api = await startApi(app.folder);
  const proxy = await startProxy(api.port);
  const run = (command) => execSync(command, { cwd: app.folder, env: environment(proxy.url), stdio: 'inherit' });
  try {
    run('npm test --silent');
    run('npm run build --silent');
    await runSteps(app, 'start', { api, proxy }, FAULTS);
    // Only a development build has StrictMode, and warns of hydration mismatches.
    const slowPage = 'a slow page that suspends, and a change of user';
    await runSteps(
      app,
      'dev',
      { api, proxy },
      {
        [slowPage]: FAULTS[slowPage],
        'five fast refreshes': (inbox) => refreshFiveTimes(inbox, app.edit),
      },
    );
  } finally {
    proxy.close();
    await api.kill();
  }
}
