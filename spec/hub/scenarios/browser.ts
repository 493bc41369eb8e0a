import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { openPage } from '../../support/browser';
import { startNetwork } from '../support/network';
import { until } from '../support/processes';

export function browser(setup) {
  /** Opens an empty page of the server. `run` runs one of the scripts of ../pages there. */
  async function start() {
    const server = await setup.startServer();
    const network = await startNetwork(server.port);
    const { page, logs } = await openPage();
    await page.goto(`${network.url}/#${setup.library}`);
    function run(name) {
      const { outputFiles } = buildSync({
        entryPoints: [`spec/hub/pages/${name}`],
        alias: { 'belfry/hub': './src/socket/hub/index.ts', 'belfry/react': './src/frameworks/react/index.ts' },
        bundle: true,
        write: false,
        jsx: 'automatic',
      });
      return page.addScriptTag({ content: outputFiles[0].text });
    }
    const serverHas = (state) => until(async () => expect(await server.state()).toMatchObject(state));
    const problems = () => logs.filter((log) => !log.includes('React DevTools'));
    return { server, network, page, run, serverHas, problems };
  }

  it('makes one connection for a React component under StrictMode, and shows its room', async () => {
    const { server, page, run, serverHas, problems } = await start();
    await server.publish('lobby', 'one');
    await run('react.jsx');
    await expect.poll(() => page.textContent('p')).toBe('open one');
    await server.publish('lobby', 'two');
    await expect.poll(() => page.textContent('p')).toBe('open one two');
    await serverHas({ made: 1, open: 1, calls: ['Join lobby'] });
    await page.evaluate('root.unmount()');
    await serverHas({ made: 1, open: 0 });
    expect(problems()).toEqual([]);
  });

  it('leaves neither connection nor error when the component unmounts in mid-start', async () => {
    const { network, page, run, serverHas, problems } = await start();
    network.stall();
    const firstRequest = page.waitForRequest(/negotiate|socket\.io/);
    await run('react.jsx');
    const request = await firstRequest;
    await page.evaluate('root.unmount()');
    network.goOnline();
    await request.response();
    // Nothing signals that no error will come, so a connection that is starting gets time to finish.
    await page.waitForTimeout(500);
    await serverHas({ open: 0, calls: [] });
    expect(problems()).toEqual([]);
  });

  it("keeps its timers out of the app's zone, and calls the app inside it", async () => {
    const { server, network, page, run, serverHas } = await start();
    const seen = () => expect.poll(() => page.evaluate('seen'));
    await run('zone.js');
    await seen().toMatchObject({ zones: { invoke: 'app' } });
    await server.ask('question');
    network.goOffline();
    await seen().toMatchObject({ pending: 0, zones: { reconnecting: 'app' } });
    network.goOnline();
    await serverHas({ calls: ['Join lobby', 'Say lobby one', 'Join lobby 1'] });
    await page.evaluate('send()');
    const names = ['idle', 'connecting', 'open', 'reconnecting', 'event', 'topic', 'handler', 'invoke'];
    await seen().toEqual({ pending: 0, zones: Object.fromEntries(names.map((name) => [name, 'app'])) });
  });
}
