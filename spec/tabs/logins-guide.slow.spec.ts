// Runs the code of docs/guides/logins.md in real tabs, against a server with cookies and tokens.
import { json } from 'node:stream/consumers';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { read as readFile } from '../support/files';
import { fromSource } from './real/bundle';
import { launchChromiumTabs } from './real/chromium-tabs';
import { runScenario } from './real/scenario';
import { startServer } from './real/server';
import { until } from './real/until';

declare const app;

let server, browser, chunks;
beforeAll(async () => {
  const samples = [...readFile('docs/guides/logins.md').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
  // The samples are one module here, so they don't need to declare or import each other's names.
  const contents = [...samples, "export { joined } from 'belfry';"]
    .join('\n')
    .replace(/^(declare function|import type) [^;]*;/gm, '');
  ({ outputFiles: chunks } = await build({
    stdin: { contents, loader: 'ts', resolveDir: '.' },
    ...{ bundle: true, splitting: true, format: 'esm', outdir: '/guide', write: false, plugins: [fromSource()] },
  }));
  server = await startServer();
  browser = await launchChromiumTabs(server);
});
afterAll(async () => {
  await browser?.close();
  server?.close();
});

function serve({ routes, io }) {
  const state = { tokens: 0, connectedWith: [], saved: [], isLoggedIn: true };
  for (const { path, text } of chunks) {
    routes.set(path, (_, response) => response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(text));
  }
  const forUser = (handle) => async (request, response) => {
    const body = await json(request);
    if (state.isLoggedIn && request.headers.cookie === `user=${body.user}`) response.end(handle(body));
    else response.writeHead(401).end();
  };
  routes.set(
    '/token',
    forUser(() => `token ${++state.tokens}`),
  );
  routes.set(
    '/notes',
    forUser(({ user, text }) => void (state.saved.push([user, text]), io.emit('saved', text))),
  );
  routes.set('/logout', (_, response) => ((state.isLoggedIn = false), response.end()));
  io.on('connection', ({ handshake }) => state.connectedWith.push(handshake.auth.token));
  return state;
}

/** In a page. It is a string, because Vitest would rewrite the `import`. */
const logIn = `async (user) => {
  const { startSession, offerLogout, joined } = await import('/guide/stdin.js');
  document.cookie = 'user=' + user;
  globalThis.showLoginForm = () => app.events.push('login form');
  app.session = startSession(user);
  app.session.saved.subscribe((text) => app.lines.push(text));
  offerLogout(app.session.scope, (app.button = document.createElement('button')));
  await new Promise((resolve) => joined(app.session.saved).subscribe((is) => is && resolve()));
}`;

async function openTabs({ open }, user) {
  const tabs = [await open(), await open()];
  for (const tab of tabs) await tab.run(logIn, user);
  return { tabs, inAll: (action) => Promise.all(tabs.map((tab) => tab.run(action))) };
}

const scenario = (name, run) => it(name, () => runScenario((context) => run(context, serve(context)), browser, server));
const LOGIN_FORMS = [['login form'], ['login form']];

scenario('loads the hub in the leader alone, renews the token, and logs out everywhere', async (context, state) => {
  const { tabs, inAll } = await openTabs(context, 'ann');
  const loaded = await inAll(() => performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname));
  const has = (word) =>
    loaded.map((paths) => chunks.some(({ path, text }) => paths.includes(path) && text.includes(word)));
  expect([has('function fromSocketIo'), has('engine.io-client')]).toEqual([
    [true, false],
    [true, false],
  ]);

  context.io.disconnectSockets();
  await until(() => state.connectedWith, ['token 1', 'token 2']);
  await tabs[1].run(() => app.session.outbox.add('Hello'));
  await until(() => inAll(() => app.lines), [['Hello'], ['Hello']]);

  await tabs[1].run(() => app.button.click());
  await until(() => inAll(() => app.events), LOGIN_FORMS);
  await until(() => [context.chat.connections, state.isLoggedIn], [0, false]);
  expect(await inAll(() => app.errors)).toEqual([[], []]);
});

scenario('ends an expired session in every tab', async (context, state) => {
  const { inAll } = await openTabs(context, 'cy');
  state.isLoggedIn = false;
  context.io.disconnectSockets();
  await until(() => inAll(() => app.events), LOGIN_FORMS);
  expect(await inAll(() => app.errors)).toEqual([[], []]);
});

scenario('keeps an item for its own user when the cookie changes without a logout', async (context, state) => {
  const { tabs, inAll } = await openTabs(context, 'di');
  await tabs[1].run(() => ((document.cookie = 'user=bob'), app.session.outbox.add('Mine')));
  await until(() => inAll(() => app.events), LOGIN_FORMS);
  expect(state.saved).toEqual([]);
  await tabs[0].run(logIn, 'di');
  await until(() => state.saved, [['di', 'Mine']]);
});
