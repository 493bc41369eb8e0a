import { expect, it } from 'vitest';
import { compile } from '../support/compile';

const programs = (...names) => names.map((name) => `spec/package/consumers/${name}`);

it.each([
  [
    'a Node project without DOM types',
    programs('core.ts', 'state.ts', 'live.ts', 'node.ts', 'entries.ts', 'commonjs.cts'),
    { lib: ['ES2022'], skipLibCheck: false },
  ],
  [
    'a browser project on ES2022 without Node types',
    programs('core.ts', 'state.ts', 'live.ts', 'dom.ts', 'entries.ts'),
    { lib: ['ES2022', 'DOM'], types: [], skipLibCheck: false, module: 'preserve' },
  ],
  [
    'a project with everything',
    programs('core.ts', 'state.ts', 'live.ts', 'dom.ts', 'node.ts', 'libraries.ts', 'frameworks.ts'),
    { lib: ['ESNext', 'DOM'], exactOptionalPropertyTypes: true, module: 'preserve' },
  ],
])('infers and narrows in %s', (_, files, options) => {
  expect(compile(files, options)).toEqual([]);
});
