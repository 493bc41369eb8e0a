import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { startDriver, toActions } from './webdriver.js';

const TURNED_OFF = `app.normandy.enabled app.update.auto browser.newtabpage.enabled browser.region.update.enabled
  browser.safebrowsing.blockedURIs.enabled browser.safebrowsing.downloads.enabled browser.safebrowsing.malware.enabled
  browser.safebrowsing.phishing.enabled browser.search.update browser.topsites.contile.enabled
  datareporting.healthreport.uploadEnabled datareporting.policy.dataSubmissionEnabled datareporting.usage.uploadEnabled
  dom.push.connection.enabled extensions.blocklist.enabled extensions.getAddons.cache.enabled
  extensions.systemAddon.update.enabled extensions.update.enabled media.gmp-manager.updateEnabled
  network.captive-portal-service.enabled network.connectivity-service.enabled network.proxy.allow_bypass
  network.proxy.failover_direct toolkit.telemetry.enabled`.split(/\s+/);

function preferences(proxyPort) {
  const all = {
    ...Object.fromEntries(TURNED_OFF.map((name) => [name, false])),
    'widget.gtk.overlay-scrollbars.enabled': false,
    'browser.region.network.url': '',
    'services.settings.server': 'data:,#remote-settings-dummy/v1',
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    // Whatever is left goes to a proxy that refuses it. Loopback is never proxied.
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': proxyPort,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': proxyPort,
  };
  return Object.entries(all).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
}

/** Firefox speaks WebDriver BiDi itself, so it needs no driver program. */
export async function launchFirefox(proxyPort) {
  const { connection: socket, stop } = await startDriver(
    ({ home, port }) => {
      writeFileSync(join(home, 'user.js'), preferences(proxyPort).join(''));
      return {
        command: process.env.FIREFOX_BIN || 'firefox-esr',
        args: ['--headless', '--no-remote', '--profile', home, `--remote-debugging-port=${port}`, 'about:blank'],
        // Without the first, a release build ignores `services.settings.server`.
        env: { MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', MOZ_CRASHREPORTER_DISABLE: '1' },
      };
    },
    async (port) => {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/session`);
      await once(socket, 'open');
      return socket;
    },
  );

  const replies = new EventEmitter();
  socket.on('message', (data) => {
    const reply = JSON.parse(data);
    replies.emit(`${reply.id}`, reply);
  });
  let sent = 0;
  async function send(method, params) {
    socket.send(JSON.stringify({ id: ++sent, method, params }));
    const [{ error, message, result }] = await once(replies, `${sent}`, { signal: AbortSignal.timeout(120_000) });
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result;
  }

  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  return {
    open: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    perform: (steps) => send('input.performActions', { context, actions: toActions(steps) }),
    async close() {
      socket.terminate();
      stop();
    },
  };
}
