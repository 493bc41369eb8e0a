import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { describe } from 'vitest';

/**
 * Runs the samples of `page` that ask for `environment`, which is `node` unless their first line names another.
 * Each sample is a test file, so importing it registers its tests.
 */
export function describeSamples(page, environment) {
  const folder = resolve('.cache/guide-samples', basename(page, '.md'));
  mkdirSync(folder, { recursive: true });
  const samples = [...readFileSync(page, 'utf8').matchAll(/^```(tsx?)\n(.*?)^```/gms)]
    .map(([, extension, code], index) => ({ file: `${index + 1}.${extension}`, code }))
    .filter(({ code }) => (/^\/\/ @vitest-environment (\w+)/.exec(code)?.[1] ?? 'node') === environment);

  describe.each(samples)(`sample $file of ${page}`, async ({ file, code }) => {
    writeFileSync(`${folder}/${file}`, code);
    await import(`${folder}/${file}`);
  });
}
