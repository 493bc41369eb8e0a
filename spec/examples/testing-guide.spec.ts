import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe } from 'vitest';

const FOLDER = resolve('.cache/testing-guide');
mkdirSync(FOLDER, { recursive: true });

// Each sample of the guide is a test file, so importing it registers its tests here.
const samples = [...readFileSync('docs/guides/testing.md', 'utf8').matchAll(/^```ts\n(.*?)^```/gms)];

describe.each(samples.map(([, code], index) => [index + 1, code]))(
  'sample %i of the testing guide',
  async (n, code) => {
    const file = `${FOLDER}/${n}.ts`;
    writeFileSync(file, code);
    await import(file);
  },
);
