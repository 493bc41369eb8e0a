import assert from 'node:assert/strict';
import { until } from './story.js';

export const TICKET = '101';

/** Chromium logs these itself, whatever the page does about them. */
const NETWORK_ERROR =
  /^WebSocket connection to '.*\/socket\.io\/.* failed|^Failed to load resource: .*(ERR_INTERNET_DISCONNECTED|401)/;

/** One browser profile that uses the app in several tabs. */
export class Inbox {
  tabs = [];
  problems = [];
  /** Each reply that the server must have by now, as `author: text`. */
  expected = [];

  constructor(context, url, api, proxy) {
    Object.assign(this, { context, url, api, proxy });
    context.setDefaultTimeout(60_000);
    context.on('weberror', (error) => this.problems.push(String(error.error())));
    context.on('console', (message) => {
      const isProblem = ['error', 'warning'].includes(message.type()) && !NETWORK_ERROR.test(message.text());
      if (isProblem) this.problems.push(message.text());
    });
  }

  async start() {
    // The API writes its file at the first change.
    await this.api.replyAs('Bob', TICKET, 'Before Ann has logged in');
    this.expected = this.storedReplies();
    await this.logIn(await this.openTab('/'), 'Ann');
  }

  async openTab(path = `/tickets/${TICKET}`) {
    const tab = await this.context.newPage();
    this.tabs.push(tab);
    await tab.goto(this.url + path);
    return tab;
  }

  async closeTab(tab) {
    this.tabs = this.tabs.filter((other) => other !== tab);
    await tab.close();
  }

  /** Logs in from the login page, and opens the ticket. */
  async logIn(tab, user) {
    await tab.getByRole('button', { name: `Log in as ${user}` }).click();
    await tab.locator(`a[href="/tickets/${TICKET}"]`).click();
    await tab.getByLabel('Reply').waitFor();
  }

  /** Resolves once the reply is stored in the browser. */
  async write(tab, text) {
    // The button stays disabled if the text was typed before the page had hydrated.
    const send = tab.getByRole('button', { name: 'Send' });
    const input = tab.getByLabel('Reply');
    await until(
      () =>
        input
          .clear()
          .then(() => input.fill(text))
          .then(() => send.isEnabled()),
      true,
    );
    await send.click();
    await until(() => input.inputValue(), '');
  }

  async reply(tab, user, text) {
    await this.write(tab, text);
    this.expected.push(`${user}: ${text}`);
  }

  async colleagueReplies(text, ticketId = TICKET) {
    await this.api.replyAs('Bob', ticketId, text);
    this.expected.push(`Bob: ${text}`);
  }

  async allShow(text) {
    for (const tab of this.tabs) await tab.getByText(text).waitFor();
  }

  storedReplies() {
    const replies = this.api.stored().messages.filter(({ isReply }) => isReply);
    return replies.map(({ author, text }) => `${author}: ${text}`).sort();
  }

  /** Waits until the server has each reply once, every tab is equal to the server, and there is one connection. */
  async settle(tabs = this.tabs) {
    await until(() => this.storedReplies(), this.expected.toSorted());
    const { tickets, messages } = this.api.stored();
    const expected = {
      tickets: tickets.map(
        ({ subject, isResolved, preview }) => `${subject}|${isResolved ? 'Resolved|' : ''}${preview}`,
      ),
      messages: messages.filter(({ ticketId }) => ticketId === TICKET).map(({ text, author }) => `${text}|${author}`),
      state: ['Live', 'false', ''],
    };
    for (const tab of tabs) await until(() => tab.evaluate(readPage), expected);
    await until(() => this.proxy.sockets().length, 1);
    assert.deepEqual(this.problems, []);
  }
}

function readPage() {
  const find = (selector) => document.querySelector(selector);
  const rows = (selector) =>
    [...document.querySelectorAll(selector)].map((row) =>
      [...row.querySelectorAll(':scope > :not([aria-hidden])')].map((part) => part.textContent).join('|'),
    );
  return {
    tickets: rows('nav a'),
    messages: rows('[role=log] li'),
    state: [find('.freshness')?.textContent, find('[role=log]')?.ariaBusy, find('[role=status]')?.textContent],
  };
}
