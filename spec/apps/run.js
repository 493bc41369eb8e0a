// Installs each example app in a temporary folder, with the packed package, and runs its checks.
import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { chromium } from 'playwright';
import { serveBells } from '../../docs/examples/bells-server.js';
import { launchOptions } from '../support/chromium.js';
import { checkAngular } from './angular.js';
import { checkNext } from './next.js';
import { checkVue } from './vue.js';

/** For each app, its checks and the file that holds the bell server's address, if it uses that server. */
const APPS = {
  vue: [checkVue, 'src/socket.ts'],
  angular: [checkAngular, 'src/app/tower.ts'],
  next: [checkNext],
};

const GENERATED = ['node_modules', 'dist', '.next', 'package-lock.json', 'tickets.json'];

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(APPS);
for (const name of names) if (!APPS[name]) throw new Error(`No app is called ${name}`);

const home = realpathSync(mkdtempSync(join(tmpdir(), 'belfry-apps-')));
process.on('exit', () => rmSync(home, { recursive: true }));
const packed = execSync(`npm pack --silent --pack-destination "${home}"`, { encoding: 'utf8' });
const tarball = join(home, packed.trim().split('\n').at(-1));

const bells = serveBells(0);
await once(bells.server, 'listening');
const browser = await chromium.launch(await launchOptions());

for (const name of names) {
  const [check, socketFile] = APPS[name];
  const folder = join(home, name);
  const run = (command) => execSync(command, { cwd: folder, stdio: 'inherit' });
  const edit = (file, change) => writeFileSync(join(folder, file), change(readFileSync(join(folder, file), 'utf8')));
  const isSource = (path) => !GENERATED.includes(basename(path));
  cpSync(`docs/examples/${name}-app`, folder, { recursive: true, filter: isSource });
  edit('package.json', (text) => text.replace('file:../../..', `file:../${basename(tarball)}`));
  if (socketFile) edit(socketFile, (text) => text.replace(':8787', `:${bells.server.address().port}`));
  run('npm install --no-audit --no-fund --loglevel=error');
  await check({ folder, run, edit, browser, bells });
}

await browser.close();
bells.server.close();
