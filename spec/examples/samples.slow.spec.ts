import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { openPage } from '../support/browser';
import { compile } from '../support/compile';
import { filesIn, pages, read } from '../support/files';

// Inside the package, where `belfry` resolves to the build.
const FOLDER = '.cache/samples';
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });

const samples = [...pages, ...filesIn('src', /\.ts$/)].flatMap((source) => {
  const text = source.endsWith('.ts') ? read(source).replace(/^ *\* ?/gm, '') : read(source);
  return [...text.matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, extension, code], index) => {
    const name = `${source.replace(/\W/g, '-')}-${index + 1}`;
    const file = `${FOLDER}/${name}.${extension}`;
    writeFileSync(file, code);
    return {
      name,
      source,
      code,
      file,
      prints: [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line),
    };
  });
});

// Angular's chat page imports these from React's.
const chat = samples.find(({ code }) => code.includes('export function linesOf'));
writeFileSync(`${FOLDER}/chat.ts`, `export { hub, linesOf } from './${chat.name}';`);

it('compiles every sample and example', () => {
  const files = [...samples.map(({ file }) => file), ...filesIn('docs/examples', /\.tsx?$/)];
  expect(
    compile(files, { lib: ['ESNext', 'DOM'], module: 'preserve', jsx: 'react-jsx', experimentalDecorators: true }),
  ).toEqual([]);
});

it.each(samples.filter(({ prints }) => prints.length))('runs $name', async ({ file, code, prints }) => {
  const options = { entryPoints: [file], format: 'esm', target: 'es2022' };
  if (code.includes('document.')) {
    const { page, logs } = await openPage();
    await page.addScriptTag({
      type: 'module',
      content: buildSync({ ...options, bundle: true, write: false }).outputFiles[0].text,
    });
    await expect.poll(() => logs).toEqual(prints);
  } else {
    buildSync({ ...options, outfile: `${file}.mjs` });
    const output = execFileSync(process.execPath, [`${file}.mjs`], {
      encoding: 'utf8',
      timeout: 30_000,
      env: { ...process.env, FORCE_COLOR: '0' },
    });
    expect(output.trimEnd().split('\n')).toEqual(prints);
  }
});

it('runs every recipe', () => {
  const recipes = read('docs/guides/recipes.md').split(/^### /m).slice(1);
  expect(recipes).not.toEqual([]);
  expect(samples.filter(({ source, prints }) => source === 'docs/guides/recipes.md' && prints.length)).toHaveLength(
    recipes.length,
  );
});

it.each(filesIn('docs/examples/frameworks', /./))('shows %s in the manual as the tests run it', (file) => {
  expect(pages.filter((page) => read(page).includes(read(file)))).not.toEqual([]);
});
