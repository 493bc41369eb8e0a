import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it('types the names of a generic bus as strings and symbols', () => {
  const options = { lib: ['ES2022', 'DOM'], types: [], module: 'preserve' };
  expect(compile(['spec/package/consumers/generic-bus.ts'], options)).toEqual([]);
});
