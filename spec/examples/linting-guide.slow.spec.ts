import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

const GUIDE = readFileSync('docs/guides/linting.md', 'utf8');
const blocks = (language) =>
  [...GUIDE.matchAll(/^```(\w+)\n(.*?)^```/gms)].filter((block) => block[1] === language).map((block) => block[2]);

const CONFIG = '.cache/linting-guide.config.mjs';
mkdirSync('.cache', { recursive: true });
writeFileSync(CONFIG, blocks('js')[0]);

const eslint = new ESLint({
  overrideConfigFile: CONFIG,
  // In CI, the parser would otherwise assume that no file is linted twice.
  overrideConfig: { languageOptions: { parserOptions: { disallowAutomaticSingleRunInference: true } } },
  // These apps have dependencies of their own, so their types aren't available here.
  ignorePatterns: ['docs/examples/{vue,angular,next}-app'],
});

it("the guide's settings accept the examples", async () => {
  const results = await eslint.lintFiles('docs/examples/**/*.{ts,tsx}');
  const problems = results.flatMap(({ filePath, messages }) =>
    messages.map(({ line, ruleId, message }) => `${relative('.', filePath)}:${line} ${ruleId ?? message}`),
  );
  expect(results).not.toEqual([]);
  expect(problems).toEqual([]);
});

it.each(blocks('ts').map((code, index) => [index + 1, code]))(
  "the guide's settings flag just the marked lines of its sample %i",
  async (_, code) => {
    const marked = code.split('\n').flatMap((text, index) => {
      const rule = /; \/\/ (no-[\w-]+)$/.exec(text)?.[1];
      return rule ? [[index + 1, `rxjs-x/${rule}`]] : [];
    });
    // Typed rules need a file that belongs to a project, so the sample stands in for an example.
    const [{ messages }] = await eslint.lintText(code, { filePath: 'docs/examples/start.ts' });
    expect(messages.map(({ line, ruleId }) => [line, ruleId])).toEqual(marked);
  },
);
