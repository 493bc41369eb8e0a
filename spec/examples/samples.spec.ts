import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { openPage } from '../support/browser';
import { compile } from '../support/compile';

// These apps have a package.json and checks of their own.
const SKIPPED = /^docs\/examples\/(vue|angular)-app$|\/node_modules$/;

const filesIn = (folder, pattern) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return SKIPPED.test(path) ? [] : filesIn(path, pattern);
    return pattern.test(path) ? [path] : [];
  });
const read = (file) => readFileSync(file, 'utf8');

// Inside the package, where `belfry` resolves to the build.
const FOLDER = '.cache/samples';
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });

const samples = ['README.md', ...filesIn('docs', /\.md$/), ...filesIn('src', /\.ts$/)].flatMap((source) => {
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
  expect(filesIn('docs', /\.md$/).filter((page) => read(page).includes(read(file)))).not.toEqual([]);
});
