import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const blocksOf = (guide, language) =>
  [...readFileSync(`docs/guides/${guide}`, 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

/** Type-checks the manual's single-file components inside the example app, which has `vue-tsc`. */
export function checkVueSamples({ folder, run }) {
  const write = (name, code) => writeFileSync(join(folder, 'src/manual', name), code);
  mkdirSync(join(folder, 'src/manual'));
  const samples = readdirSync('docs/guides').flatMap((guide) => blocksOf(guide, 'vue'));
  assert.ok(samples.length, 'The manual has no Vue sample');
  samples.forEach((code, index) => write(`Sample${index + 1}.vue`, code));

  // The samples import these modules. The chat is that of the React guide, without its component.
  write('settings.ts', "import { Property } from 'belfry';\nexport const nickname = new Property('');\n");
  const [chat] = blocksOf('react.md', 'tsx')
    .find((code) => code.includes('export function linesOf'))
    .split('export function Chat');
  write('chat.ts', chat.replace(/^import .*react';\n/gm, ''));
  write(
    'session.ts',
    blocksOf('logins.md', 'ts').find((code) => code.includes('export function startSession')),
  );
  symlinkSync(resolve('node_modules/@microsoft'), join(folder, 'node_modules/@microsoft'));

  run('npx vue-tsc');
  console.log(`ok    Vue, the ${samples.length} components of the manual`);
}
