import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noCircles } from './spec/support/no-circles.js';

// Each folder of src may import only from those before it. Those that are outer may import only from the core.
const CORE = ['errors', 'probe', 'lifetime', 'stream', 'emitter', 'adapters', 'operators', 'zone', 'retry'];
const OUTER = {
  state: [],
  live: ['state'],
  dom: [],
  socket: ['state'],
  tabs: ['state', 'live'],
  frameworks: ['state'],
  debug: [],
  testing: ['debug', 'socket', 'state'],
};

function mayImport(folder, allowed) {
  return [0, 1].map((depth) => restrictImports(folder, allowed, depth));
}

/** For the files that lie `depth` folders below `folder`. */
function restrictImports(folder, allowed, depth) {
  const regex = `^(\\.\\./){${depth + 1}}(?!(${allowed.join('|')})/)`;
  const message = `${folder} may import only from: ${allowed.join(', ') || 'itself'}.`;
  const patterns = [
    { regex, message },
    { regex: '^(node:|belfry)', message: 'The source runs in browsers too, and imports itself by path.' },
  ];
  return {
    files: [`src/${folder}/${'*/'.repeat(depth)}*`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['**/dist', 'site', '**/.cache', '**/.angular', '**/.next', '**/next-env.d.ts']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['src/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { belfry: { rules: { 'no-circles': noCircles } } },
    rules: {
      'belfry/no-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  ...CORE.flatMap((folder, index) => mayImport(folder, CORE.slice(0, index))),
  ...Object.entries(OUTER).flatMap(([folder, extra]) => mayImport(folder, [...CORE, ...extra])),
  {
    files: ['src/emitter/handler-list.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^(?!\\.\\./stream/call-stack\\.js$)', message: 'The handler list must not depend on RxJS.' },
          ],
        },
      ],
    },
  },
);
