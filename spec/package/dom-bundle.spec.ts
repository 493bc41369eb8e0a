import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';

const PARTS = [
  'tinykeys',
  'dom/shortcut',
  'dom/keys',
  'dom/layers',
  'dom/typing',
  'dom/outside',
  'dom/paths',
  'map-async',
];

async function partsBundledBy(contents) {
  const stdin = { contents, resolveDir: inject('app') };
  const { metafile } = await build({ stdin, bundle: true, write: false, metafile: true, format: 'esm' });
  const files = Object.keys(Object.values(metafile.outputs)[0].inputs).join();
  return PARTS.filter((part) => files.includes(part));
}

it('bundles shortcuts, outside presses and mapAsync only for those who import them', async () => {
  expect(await partsBundledBy("export { delegate } from 'belfry/dom'")).toEqual([]);
  expect(await partsBundledBy("export * from 'belfry/dom'; export { mapAsync } from 'belfry'")).toEqual(PARTS);
});
