import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';
import { build } from 'vite';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import manifest from '../../package.json';
import { openPage } from '../support/browser';
import { CJS_JOB, ESM_JOB, MAIN_JOB_OUTPUT } from './main-job';

const app = inject('app');
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `belfry${path.slice(1)}`);

function run(name, code) {
  writeFileSync(join(app, name), code);
  return execFileSync(process.execPath, [name], { cwd: app, encoding: 'utf8' }).trim();
}

const evaluate = (code) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', code], { encoding: 'utf8' }).trim();

describe('installed from its tarball', () => {
  it('brings only RxJS and its declared dependencies, and runs as ESM and as CommonJS', () => {
    expect(readdirSync(join(app, 'node_modules')).filter((name) => !/^[.@]/.test(name))).toEqual([
      'belfry',
      'eventsource-parser',
      'idb',
      'rxjs',
      'tinykeys',
      'tslib',
    ]);
    expect([run('job.mjs', ESM_JOB), run('job.cjs', CJS_JOB)]).toEqual([MAIN_JOB_OUTPUT, MAIN_JOB_OUTPUT]);
  });

  it('builds with Vite, and runs under a strict Content-Security-Policy, inspector and all', async () => {
    writeFileSync(join(app, 'index.html'), '<script type="module" src="page.js"></script>');
    writeFileSync(join(app, 'page.js'), `import { mountInspector } from 'belfry/debug'; mountInspector();${ESM_JOB}`);
    const { output } = await build({ root: app, configFile: false, logLevel: 'silent', build: { write: false } });
    const server = createServer((request, response) => {
      const script = output.find(({ fileName }) => `/${fileName}` === request.url);
      response.setHeader('Content-Security-Policy', "default-src 'self'; require-trusted-types-for 'script'");
      response.setHeader('Content-Type', script ? 'text/javascript' : 'text/html');
      response.end(script?.code ?? output.find(({ fileName }) => fileName === 'index.html').source);
    });
    onTestFinished(() => server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { page, logs } = await openPage();
    await page.goto(`http://127.0.0.1:${server.address().port}`);
    expect(await page.locator('belfry-inspector').evaluate((host) => getComputedStyle(host).position)).toBe('fixed');
    expect(logs).toEqual([MAIN_JOB_OUTPUT]);
  });

  it('lets its two builds exchange scopes and streams, under one tracker', () => {
    const code = `import { createRequire } from 'node:module';
      import * as esm from 'belfry';
      import { trackSubscriptions } from 'belfry/debug';
      const cjs = createRequire(import.meta.url)('belfry');
      const tracker = trackSubscriptions(), scope = new esm.Scope(), emitter = new cjs.Emitter(), seen = [];
      scope.add(new cjs.Scope()).dispose();
      scope.add(esm.stream(emitter.event).pipe(cjs.once()).subscribe((n) => seen.push(n)));
      scope.add(emitter.event.pipe(esm.once(() => false)).subscribe());
      const sites = tracker.live().map(({ site }) => site.split('/').at(-1));
      emitter.emit(1);
      const size = scope.size;
      scope.dispose();
      console.log(JSON.stringify([cjs.Scope !== esm.Scope, sites, seen, size, emitter.handlerCount, tracker.live()]));`;
    expect(JSON.parse(run('both.mjs', code))).toEqual([true, ['both.mjs:7', 'both.mjs:8'], [1], 1, 0, []]);
  });

  it('disposes through using on a runtime without Symbol.dispose, and changes no global', async () => {
    const contents = `import { Scope, Emitter } from 'belfry';
      const emitter = new Emitter();
      { using scope = new Scope(); using direct = emitter.event.subscribe(); scope.add(emitter.event.subscribe()); counts.push(emitter.handlerCount); }
      counts.push(emitter.handlerCount);`;
    const { outputFiles } = await bundle({
      stdin: { contents, resolveDir: app },
      bundle: true,
      write: false,
      format: 'iife',
      target: 'es2022',
    });
    const code = `import vm from 'node:vm';
      const context = vm.createContext({ counts: [] });
      vm.runInContext('Symbol = Object.assign(Symbol.bind(), { for: Symbol.for, toStringTag: Symbol.toStringTag, iterator: Symbol.iterator })', context);
      const globals = () => vm.runInContext('[globalThis, Symbol].flatMap(Reflect.ownKeys).map(String).join()', context);
      const before = globals();
      vm.runInContext(${JSON.stringify(outputFiles[0].text)}, context);
      console.log(context.counts.join(), before === globals(), before.includes('dispose'));`;
    expect(run('using.mjs', code)).toBe('2,0 true false');
  });

  it.each([
    ['publint', 'run', inject('tarball'), '--strict'],
    ['attw', inject('tarball')],
  ])('passes %s', (...command) => {
    const { status, stdout, stderr } = spawnSync('npx', ['--no', '--', ...command], {
      encoding: 'utf8',
      shell: process.platform === 'win32',
    });
    expect(status, stdout + stderr).toBe(0);
  });
});

describe('importing', () => {
  it('works for every entry point in Node, both ways, with the same exports', () => {
    const code = `import { createRequire } from 'node:module';
      for (const entry of ${JSON.stringify(entries)}) {
        const [esm, cjs] = [await import(entry), createRequire(import.meta.url)(entry)].map((all) => Object.keys(all).sort().join());
        if (esm && esm === cjs) console.log(entry);
      }`;
    expect(evaluate(code).split('\n')).toEqual(entries);
  });

  it('changes no global, and nothing of RxJS', () => {
    const code = `import { config, Observable, Subscription } from 'rxjs';
      const keys = () => [globalThis, Symbol, config, Observable.prototype, Subscription.prototype].flatMap(Reflect.ownKeys).map(String).join();
      const before = keys();
      for (const entry of ['', '/dom', '/socket', '/lit', '/debug', '/testing']) await import('belfry' + entry);
      (await import('belfry/debug')).trackSubscriptions().dispose();
      console.log(before === keys());`;
    expect(evaluate(code)).toBe('true');
  });

  it.each(entries.filter((entry) => !/debug|testing/.test(entry)))(
    '%s bundles no diagnostics, and no other framework',
    async (entry) => {
      const stdin = { contents: `export * from '${entry}'`, resolveDir: app };
      const { metafile } = await bundle({
        stdin,
        bundle: true,
        write: false,
        metafile: true,
        format: 'esm',
        external: Object.keys(manifest.peerDependencies),
      });
      const [{ inputs, imports }] = Object.values(metafile.outputs);
      expect(Object.keys(inputs).filter((file) => file.includes('/debug/'))).toEqual([]);
      expect(
        imports.filter(({ path }) => path !== 'rxjs' && !path.includes(entry.slice('belfry/'.length) || 'rxjs')),
      ).toEqual([]);
    },
  );
});
