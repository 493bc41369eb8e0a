import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';

async function filesBehind(name) {
  const stdin = { contents: `export { ${name} } from 'belfry/socket'`, resolveDir: inject('app') };
  const { metafile } = await build({ stdin, bundle: true, write: false, metafile: true, format: 'esm' });
  return Object.keys(Object.values(metafile.outputs)[0].inputs).join('\n');
}

it('bundles the parser for server-sent events only for those who read them', async () => {
  expect(await filesBehind('fromServerEvents')).toContain('eventsource-parser');
  expect(await filesBehind('EventSocket')).not.toMatch(/eventsource-parser|server-events|socket\/link/);
});
