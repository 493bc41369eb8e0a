import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { aliases } from '../support/aliases.js';
import { read } from '../support/files';

const entryPoints = Object.entries(JSON.parse(read('package.json')).exports)
  .filter(([, entry]) => entry.import)
  .map(([path]) => `belfry${path.slice(1)}`);
const sourceOf = (name) => aliases.find(({ find }) => find.test(name)).replacement;

it('loads every entry point, and runs all but weak, with no WeakRef or FinalizationRegistry', () => {
  const outfile = '.cache/no-weak-references.mjs';
  const modules = ['./remove-weak-references.js', ...entryPoints, './no-weak-references.js'];
  const contents = modules.map((name, index) => `export * as module${index} from '${name}';`).join('');
  buildSync({
    stdin: { contents, resolveDir: 'spec/lifetime' },
    alias: Object.fromEntries(entryPoints.map((name) => [name, sourceOf(name)])),
    packages: 'external',
    ignoreAnnotations: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'es2022',
    outfile,
  });

  expect(JSON.parse(execFileSync(process.execPath, [outfile], { encoding: 'utf8', timeout: 100_000 }))).toEqual({
    signal: [2, 0],
    state: [[2, 4], '2'],
    dom: [1, 1],
    socket: 'hello',
    hub: 3,
    tabs: [3, 'note'],
    weak: expect.stringMatching(/^weak needs WeakRef and FinalizationRegistry/),
  });
});
