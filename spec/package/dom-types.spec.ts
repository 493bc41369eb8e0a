import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it('infers the types of shortcuts, outside presses and mapAsync', () => {
  const options = { lib: ['ES2022', 'DOM'], types: [], exactOptionalPropertyTypes: true, module: 'preserve' };
  expect(compile(['spec/package/consumers/ui.ts'], options)).toEqual([]);
});
