import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';
import { compile } from '../support/compile';

it("types a fake hub's events, methods and calls by the contract", () => {
  const options = { lib: ['ESNext', 'DOM'], exactOptionalPropertyTypes: true, module: 'preserve' };
  expect(compile(['spec/package/consumers/fake-hub.ts'], options)).toEqual([]);
});

async function filesBehind(entries) {
  const contents = entries.map((entry, index) => `export * as entry${index} from '${entry}';`).join('\n');
  const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { metafile } = await build({
    stdin: { contents, resolveDir: inject('app') },
    external: Object.keys(peerDependencies),
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
  });
  return Object.keys(metafile.inputs).join('\n');
}

it('is reached from no entry point that an app imports', async () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.keys(exports).filter((path) => exports[path].import && !/testing|eslint/.test(path));
  expect(entries).toEqual(expect.arrayContaining(['.', './hub', './debug']));
  expect(await filesBehind(entries.map((path) => `belfry${path.slice(1)}`))).not.toContain('testing/fake');
  expect(await filesBehind(['belfry/testing'])).toContain('testing/fake');
});
