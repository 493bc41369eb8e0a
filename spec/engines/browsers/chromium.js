import { chromium } from 'playwright';
import { launchOptions } from '../../support/chromium.js';

export async function launchChromium(proxyPort) {
  const options = await launchOptions();
  const browser = await chromium.launch({
    ...options,
    ignoreDefaultArgs: ['--hide-scrollbars'],
    args: [...options.args, `--proxy-server=127.0.0.1:${proxyPort}`],
  });
  const page = await browser.newPage();
  const devtools = await page.context().newCDPSession(page);
  const actions = {
    keyDown: (key) => page.keyboard.down(key),
    keyUp: (key) => page.keyboard.up(key),
    move: ({ x, y }) => page.mouse.move(x, y),
    down: () => page.mouse.down(),
    up: () => page.mouse.up(),
    devtools: (command, parameters) => devtools.send(command, parameters),
  };
  return {
    open: (url) => page.goto(url),
    async perform(steps) {
      for (const [kind, ...rest] of steps) await actions[kind](...rest);
    },
    close: () => browser.close(),
  };
}
