import { EventEmitter, once } from 'node:events';
import { chromium } from 'playwright';
import { launchOptions } from '../../support/chromium.js';
import { callOf, until } from './until.js';

/**
 * Tabs in Chromium, each in a process of its own. They are made through the DevTools protocol, because Playwright's
 * own pages always count as visible and can't be frozen.
 */
export async function launchChromiumTabs(server) {
  const options = await launchOptions();
  const browser = await chromium.launch({
    ...options,
    args: [...options.args, `--proxy-server=127.0.0.1:${server.port}`],
    ignoreDefaultArgs: [
      '--disable-back-forward-cache',
      '--disable-background-timer-throttling',
      '--disable-backgrounding-occluded-windows',
    ],
  });
  const devtools = await browser.newBrowserCDPSession();
  const replies = new EventEmitter().setMaxListeners(0);
  devtools.on('Target.receivedMessageFromTarget', ({ message }) => {
    const reply = JSON.parse(message);
    replies.emit(`${reply.id}`, reply);
  });
  let lastId = 0;

  async function open(origin = server.origin, path = '/') {
    const { targetId } = await devtools.send('Target.createTarget', { url: origin + path });
    const { sessionId } = await devtools.send('Target.attachToTarget', { targetId, flatten: false });
    const post = (id, method, params) =>
      devtools.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method, params }) });

    async function send(method, params) {
      const id = ++lastId;
      const replied = once(replies, `${id}`, { signal: AbortSignal.timeout(180_000) });
      const [[{ result, error }]] = await Promise.all([replied, post(id, method, params)]);
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    }

    async function run(action, argument) {
      const params = {
        expression: callOf(action, argument),
        awaitPromise: true,
        returnByValue: true,
        userGesture: true,
      };
      const { result, exceptionDetails } = await send('Runtime.evaluate', params);
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return result.value;
    }

    await until(() => run(() => !!globalThis.app));
    return {
      run,
      send,
      close: () => devtools.send('Target.closeTarget', { targetId }),
      // A crashed tab never replies.
      crash: () => post(++lastId, 'Page.crash'),
      navigate: () => send('Page.navigate', { url: `${server.origin}/elsewhere` }),
      freeze: () => send('Page.setWebLifecycleState', { state: 'frozen' }),
      resume: () => send('Page.setWebLifecycleState', { state: 'active' }),
    };
  }

  return { open, version: browser.version(), close: () => browser.close() };
}
