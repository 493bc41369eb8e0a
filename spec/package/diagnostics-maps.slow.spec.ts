import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { expect, inject, it, onTestFinished } from 'vitest';
import { openPage } from '../support/browser';

const APP = `import { Emitter, Lifecycle } from 'belfry';
  import { trackSubscriptions } from 'belfry/debug';
  import { failOnLeaks } from 'belfry/testing';
  const { event } = new Emitter({ name: 'saved' });
  const leak = () => void event.subscribe(); // “Line 5”
  globalThis.app = { Lifecycle, trackSubscriptions, failOnLeaks, leak };`;

const { outputFiles } = await build({
  stdin: { contents: APP, resolveDir: inject('app'), sourcefile: 'café.js' },
  absWorkingDir: inject('app'),
  outfile: 'app.js',
  bundle: true,
  minify: true,
  sourcemap: 'external',
  write: false,
  charset: 'utf8',
});
// Unlike Vite, esbuild percent-encodes the names of sources.
const [map, code] = outputFiles.map(({ text }) => text.replace('caf%C3%A9', 'café'));
const pointingTo = (url) => `${code}//# sourceMappingURL=${url}\n`;
const TRUE_LINE = /\/café\.js:5$/;
const SERVED = /\/app\.js:\d+:\d+$/;

/** A route is a body, or a function that answers. `asked` has the path of each request. */
async function serve(routes) {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.setHeader('Access-Control-Allow-Origin', '*');
    response.setHeader('Content-Type', url === '/' ? 'text/html' : 'text/javascript; charset=utf-8');
    if (typeof routes[url] === 'function') routes[url](response);
    else response.writeHead(url in routes ? 200 : 404).end(routes[url]);
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { asked, origin: `http://127.0.0.1:${server.address().port}` };
}

const html = (script = '/app.js') => `<!doctype html><link rel="icon" href="data:,"><script src="${script}"></script>`;
const answer = (status, headers, body?) => (response) => response.writeHead(status, headers).end(body);

async function open(routes) {
  const [{ page, logs }, { origin, asked }] = [await openPage(), await serve({ '/': html(), ...routes })];
  await page.goto(origin);
  asked.length = 0;
  return { page, logs, asked };
}

const siteOfLeak = (page) =>
  page.evaluate(async () => {
    const tracker = globalThis.app.trackSubscriptions();
    globalThis.app.leak();
    await tracker.resolveSites();
    tracker.dispose();
    return tracker.live()[0].site;
  });

const indexMap = JSON.stringify({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map: JSON.parse(map) }] });

it.each(
  Object.entries({
    'in base64': { '/app.js': pointingTo(`data:application/json;base64,${Buffer.from(map).toString('base64')}`) },
    'percent-encoded': { '/app.js': pointingTo(`data:application/json,${encodeURIComponent(map)}`) },
    'named in a header': { '/app.js': answer(200, { SourceMap: 'maps/a' }, code), '/maps/a': map },
    'of files with a % in their path': {
      '/app.js': pointingTo('a.map'),
      '/a.map': JSON.stringify({ ...JSON.parse(map), sourceRoot: 'file:///100%/' }),
    },
    'in sections': { '/app.js': pointingTo('a.map'), '/a.map': indexMap },
  }),
)('reads a map that is %s', async (_, routes) => {
  expect(await siteOfLeak((await open(routes)).page)).toMatch(TRUE_LINE);
});

it.each(
  Object.entries({
    missing: {},
    'not JSON': { '/a.map': '<!doctype html>' },
    'without mappings': { '/a.map': '{ "version": 3, "sources": [] }' },
    'without its sources': { '/a.map': JSON.stringify({ ...JSON.parse(map), sources: [] }) },
    'with a source that is no string': { '/a.map': map.replace('"café.js"', '7') },
    'cut off': { '/a.map': (response) => response.destroy() },
    blocked: { '/a.map': map, '/': answer(200, { 'Content-Security-Policy': "connect-src 'none'" }, html()) },
  }),
)('leaves the served position, and asks no more, if the map is %s', async (_, routes) => {
  const { page, logs, asked } = await open({ '/app.js': pointingTo('a.map'), ...routes });
  expect(await siteOfLeak(page)).toMatch(SERVED);
  asked.length = 0;
  expect(await siteOfLeak(page)).toMatch(SERVED);
  expect([asked, logs.filter((line) => line.startsWith('Uncaught'))]).toEqual([[], []]);
});

it("takes a map from its script's own origin alone, redirects included", async () => {
  const other = await serve({ '/app.js': pointingTo('own.map'), '/own.map': map, '/a.map': map });
  const foreign = `${other.origin}/a.map`;
  for (const routes of [
    { '/app.js': pointingTo(foreign) },
    { '/app.js': pointingTo('a.map'), '/a.map': answer(302, { Location: foreign }) },
  ]) {
    expect(await siteOfLeak((await open(routes)).page)).toMatch(SERVED);
  }
  expect(other.asked).toEqual([]);
  expect(await siteOfLeak((await open({ '/': html(`${other.origin}/app.js`) })).page)).toMatch(TRUE_LINE);
});

it('fetches nothing while diagnostics are off or a test is clean, and each map once', async () => {
  const { page, asked } = await open({ '/app.js': pointingTo('a.map'), '/a.map': map });
  await page.evaluate(async () => {
    const { trackSubscriptions, failOnLeaks, leak } = globalThis.app;
    leak();
    const tracker = trackSubscriptions();
    leak();
    tracker.dispose();
    await tracker.resolveSites();
    const hooks = [];
    failOnLeaks({ beforeEach: (hook) => hooks.push(hook), afterEach: (hook) => hooks.push(hook) });
    for (const hook of hooks) await hook({});
    await fetch('/done');
  });
  expect(asked).toEqual(['/done']);
  expect([await siteOfLeak(page), await siteOfLeak(page)]).toEqual(Array(2).fill(expect.stringMatching(TRUE_LINE)));
  expect(asked.filter((path) => path === '/a.map')).toHaveLength(1);
});

it('has what has outlived its scope, and a warning with rxjs, wait for the true line', async () => {
  const { page } = await open({ '/app.js': pointingTo('a.map'), '/a.map': map });
  const sites = await page.evaluate(async () => {
    const { trackSubscriptions, Lifecycle, leak } = globalThis.app;
    const sites = [];
    const note = ({ site }) => sites.push(site);
    const tracker = trackSubscriptions({ rxjs: true, warnAt: 2, onWarning: note, onOutlived: note });
    const lifecycle = new Lifecycle(leak);
    lifecycle.start();
    lifecycle.stop();
    leak();
    await tracker.resolveSites();
    return sites;
  });
  expect(sites).toEqual(Array(2).fill(expect.stringMatching(TRUE_LINE)));
});

it('warns within the call that makes a pile, once, and with the true line if the map is in', async () => {
  const { page, logs } = await open({ '/app.js': pointingTo('a.map'), '/a.map': map });
  const [atOnce, early, late] = await page.evaluate(async () => {
    const { trackSubscriptions, leak } = globalThis.app;
    const [early, late] = [[], []];
    const tracker = trackSubscriptions({ warnAt: 2, onWarning: ({ site }) => early.push(site) });
    trackSubscriptions({ warnAt: 3, onWarning: ({ site, count }) => late.push(count, site) });
    trackSubscriptions({ warnAt: 2 });
    leak();
    leak();
    const atOnce = [...early];
    await tracker.resolveSites();
    leak();
    return [atOnce, early, [...late]];
  });
  expect([atOnce, early, late]).toEqual([
    [expect.stringMatching(SERVED)],
    atOnce,
    [3, expect.stringMatching(TRUE_LINE)],
  ]);
  expect(logs).toEqual([
    `Possible leak: 2 of the 2 subscriptions to saved come from ${early[0]}`,
    `In the source, ${early[0]} is ${late[1]}`,
  ]);
});

it.each([
  ['throws at once for a bare call', 'own', ['thrown', SERVED]],
  ['waits for the true line if a runner passes it a context', 'context', ['rejected', TRUE_LINE]],
  ["waits for the true line in a runner's global hook", 'global', ['rejected', TRUE_LINE]],
])('has a failOnLeaks hook that %s', async (_, caller, [how, site]) => {
  const { page } = await open({ '/app.js': pointingTo('a.map'), '/a.map': map });
  const failure = await page.evaluate((caller) => {
    const { failOnLeaks, leak } = globalThis.app;
    let after;
    const hooks = { beforeEach: (hook) => hook(), afterEach: (hook) => (after = hook) };
    if (caller === 'global') Object.assign(globalThis, hooks);
    failOnLeaks(hooks);
    leak();
    const siteIn = ({ message }) => /× (\S+)/.exec(message)[1];
    try {
      return (caller === 'context' ? after({}) : after()).catch((error) => ['rejected', siteIn(error)]);
    } catch (error) {
      return ['thrown', siteIn(error)];
    }
  }, caller);
  expect(failure).toEqual([how, expect.stringMatching(site)]);
});
