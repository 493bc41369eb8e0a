import { EventEmitter, once } from 'node:events';
import { callOf } from './until.js';

/** Tabs in a browser of spec/engines. Its one page opens the others, and each takes commands over a socket. */
export async function launchPopupTabs(server, launch) {
  const browser = await launch(server.port);
  let lastId = 0;

  async function connect(load, path = '/') {
    const name = `tab${++lastId}`;
    const connected = once(server.controls, name, { signal: AbortSignal.timeout(60_000) });
    const [[socket], closeTab] = await Promise.all([connected, load(`${server.origin}${path}?control=${name}`)]);
    const replies = new EventEmitter();
    socket.on('error', () => {});
    socket.on('message', (data) => replies.emit(`${JSON.parse(data).id}`, JSON.parse(data)));

    async function run(action, argument) {
      socket.send(JSON.stringify({ id: ++lastId, expression: callOf(action, argument) }));
      const [{ value, error }] = await once(replies, `${lastId}`, { signal: AbortSignal.timeout(60_000) });
      if (error) throw new Error(error);
      return value;
    }

    async function leave(action) {
      if (socket.readyState === socket.OPEN) socket.send(JSON.stringify({ expression: callOf(action) }));
    }

    async function closeItself() {
      if (socket.readyState !== socket.OPEN) return;
      await leave(() => close());
      // A page in the back-forward cache may keep its socket, and never runs the command.
      await once(socket, 'close', { signal: AbortSignal.timeout(5000) }).catch(() => {});
    }

    return {
      run,
      close: browser.openTab ? closeTab : closeItself,
      navigate: () => leave(() => location.assign('/elsewhere')),
    };
  }

  const opener = await connect(browser.open);
  const openPopup = (url) => opener.run((url) => void open(url, '_blank', 'noopener'), url);
  // WebKit blocks pop-ups, so its driver opens the tabs.
  return { open: (_, path) => connect(browser.openTab ?? openPopup, path), close: browser.close };
}
