// Run by CI alone: npm builds the last commit in a clone of its own, which takes about a minute.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createApp } from './install.js';
import { CJS_JOB, ESM_JOB, MAIN_JOB_OUTPUT } from './main-job.js';

const cwd = createApp(() => `git+${new URL('../..', import.meta.url)}`);
for (const [type, code] of [
  ['module', ESM_JOB],
  ['commonjs', CJS_JOB],
]) {
  const output = execFileSync(process.execPath, [`--input-type=${type}`, '-e', code], { cwd, encoding: 'utf8' });
  assert.equal(output.trim(), MAIN_JOB_OUTPUT);
}
rmSync(cwd, { recursive: true });
console.log('Installed from a git URL, the package runs as ESM and as CommonJS.');
