// Installs the packed package beside the oldest and the newest supported version of each framework, and runs an app
// on it. `node spec/matrix/run.js vue lit` runs only the rows whose first package has one of these names.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { launchOptions } from '../support/chromium.js';

const at = (version, ...names) => names.map((name) => `${name}@${version}`);
const react = (version) => at(version, 'react', 'react-dom');
const preact = (version) => [`preact@${version}`, ...at('npm:@preact/compat', 'react', 'react-dom')];
const angular = (version) =>
  at(version, ...['core', 'common', 'compiler', 'platform-browser'].map((name) => `@angular/${name}`));

const REACT_OF_NEXT_15 = '19.2.0-canary-0bdb9206-20250818';

/** The packages of each row, its app, and where that runs. */
const ROWS = [
  // Effects behave differently before 19 and before `Activity`.
  ...['18.0.0', '18', '19.0.0', REACT_OF_NEXT_15, '19'].map((version) => [react(version), 'react.jsx', inBrowser]),
  [[...react('19'), 'react-server-dom-webpack@19'], 'server-component.cjs', inNode('--conditions=react-server')],
  [react('18'), 'server.js', inNode()],
  ...['10.12.0', '10', '11'].map((version) => [preact(version), 'react.jsx', inBrowser]),
  ...['3.4.0', '3'].map((version) => [[`vue@${version}`], 'vue.js', inBrowser]),
  [['svelte@4'], 'svelte-4.js', inBrowser],
  ...['5.25.1', '5'].map((version) => [[`svelte@${version}`], 'svelte.js', inBrowser]),
  ...['19.0.0', '22'].map((version) => [angular(version), 'angular.js', inBrowser]),
  ...['2.0.0', '3'].map((version) => [[`lit@${version}`], 'lit.js', inBrowser]),
];

const npm = (command, cwd) => execSync(`npm ${command}`, { cwd, encoding: 'utf8', stdio: 'pipe' });
const nameOf = (specifier) => specifier.replace(/(.)@.*/, '$1');

async function inBrowser(folder, app) {
  const { outputFiles } = await build({
    stdin: { contents: `import run from './${app}'; globalThis.run = run;`, resolveDir: folder },
    bundle: true,
    write: false,
    target: 'es2022',
    conditions: ['development'],
    logLevel: 'silent',
    plugins: [svelteOf(folder)],
  });
  const page = await browser.newPage();
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  try {
    await page.addScriptTag({ content: outputFiles[0].text });
    await page.evaluate(() => globalThis.run(document.body.appendChild(document.createElement('div'))));
    if (complaints.length) throw new Error(complaints.join('\n'));
  } finally {
    await page.close();
  }
}

/** Compiles components with the Svelte of that folder. */
function svelteOf(folder) {
  const load = ({ path }) => {
    const { compile } = createRequire(join(folder, 'package.json'))('svelte/compiler');
    return { contents: compile(readFileSync(path, 'utf8'), { filename: path, dev: true }).js.code };
  };
  return { name: 'svelte', setup: (bundler) => bundler.onLoad({ filter: /\.svelte$/ }, load) };
}

function inNode(...flags) {
  return (folder, app) => execFileSync(process.execPath, [...flags, app], { cwd: folder, stdio: 'pipe' });
}

async function runRow([packages, app, run]) {
  const folder = mkdtempSync(join(home, 'app-'));
  cpSync(fileURLToPath(new URL('apps', import.meta.url)), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  // Two steps, as a user takes them: the app is there first.
  npm(`install --no-audit ${packages.join(' ')}`, folder);
  npm(`install --no-audit "${tarball}"`, folder);
  await run(folder, app);
  const { version } = JSON.parse(readFileSync(join(folder, 'node_modules', nameOf(packages[0]), 'package.json')));
  rmSync(folder, { recursive: true });
  return version;
}

const wanted = process.argv.slice(2);
const rows = ROWS.filter(([[first]]) => !wanted.length || wanted.includes(nameOf(first)));
if (!rows.length) throw new Error(`No row starts with ${wanted.join(' or ')}`);
const home = realpathSync(mkdtempSync(join(tmpdir(), 'belfry-matrix-')));
const root = fileURLToPath(new URL('../..', import.meta.url));
const tarball = join(home, npm(`pack --silent --pack-destination "${home}"`, root).trim().split('\n').at(-1));
const browser = await chromium.launch(await launchOptions());
let failed = 0;
for (const row of rows) {
  const label = `${row[1]} on ${row[0][0]}`;
  try {
    console.log(`ok    ${label} (${await runRow(row)})`);
  } catch (error) {
    failed++;
    console.log(`FAIL  ${label}\n${error.message}`);
  }
}
await browser.close();
rmSync(home, { recursive: true });
console.log(`${rows.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
