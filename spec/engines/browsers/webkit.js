import { startDriver, toActions } from './webdriver.js';

/** WebKitGTK's own small browser, which has no background services, on a display of its own. */
export async function launchWebKit(proxyPort) {
  const { connection: origin, stop } = await startDriver(
    ({ port }) => ({
      command: 'xvfb-run',
      args: ['--auto-servernum', '--server-args=-screen 0 1280x1024x24', 'WebKitWebDriver', `--port=${port}`],
      env: { NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
    }),
    async (port) => {
      await fetch(`http://127.0.0.1:${port}/status`);
      return `http://127.0.0.1:${port}`;
    },
  );

  async function call(method, path, body) {
    const request = { method, body: JSON.stringify(body), signal: AbortSignal.timeout(120_000) };
    const { value } = await (await fetch(origin + path, request)).json();
    if (value?.error) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }

  const refuser = `127.0.0.1:${proxyPort}`;
  const proxy = { proxyType: 'manual', httpProxy: refuser, sslProxy: refuser, noProxy: ['127.0.0.1'] };
  const { sessionId } = await call('POST', '/session', { capabilities: { alwaysMatch: { proxy } } });
  const session = `/session/${sessionId}`;
  const open = (url) => call('POST', `${session}/url`, { url });
  const switchTo = (handle) => call('POST', `${session}/window`, { handle });
  const first = await call('GET', `${session}/window`);

  /** Returns a function that closes the new tab. */
  async function openTab(url) {
    await switchTo(first);
    const { handle } = await call('POST', `${session}/window/new`, { type: 'tab' });
    await switchTo(handle);
    await open(url);
    return () => switchTo(handle).then(() => call('DELETE', `${session}/window`));
  }

  return {
    open,
    openTab,
    perform: (steps) => call('POST', `${session}/actions`, { actions: toActions(steps) }),
    close: async () => stop(),
  };
}
