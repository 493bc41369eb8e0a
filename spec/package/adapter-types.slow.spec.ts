import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { compile } from '../support/compile';
import { createApp } from './install.js';

const programs = (...names) => names.map((name) => `spec/package/consumers/${name}.ts`);
const PROGRAMS = programs('adapter-dom', 'adapter-node', 'adapter-libraries');

it('infers for this, generic targets and names, lists, and sources without off', () => {
  expect(compile(PROGRAMS, { lib: ['ES2022', 'DOM'], module: 'preserve' })).toEqual([]);
});

it('infers for the events of maps, editors and canvases', () => {
  expect(compile(programs('adapter-widgets'), { lib: ['ES2022', 'DOM'], module: 'preserve' })).toEqual([]);
});

it('infers the same in the oldest TypeScript that is supported', () => {
  const app = createApp(() => 'typescript@5.4');
  onTestFinished(() => rmSync(app, { recursive: true }));
  const flags = '--noEmit --strict --skipLibCheck --target ES2022 --lib ES2022,DOM --module preserve --types node';
  const { stdout, status } = spawnSync(
    process.execPath,
    [join(app, 'node_modules/typescript/bin/tsc'), ...flags.split(' '), ...PROGRAMS, ...programs('dom', 'node')],
    { encoding: 'utf8' },
  );
  expect([stdout, status]).toEqual(['', 0]);
});
