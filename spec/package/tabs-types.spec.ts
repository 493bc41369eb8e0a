import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it('infers streams and calls from the definition, and the items and results of an outbox', () => {
  const options = { lib: ['ESNext', 'DOM'], exactOptionalPropertyTypes: true, module: 'preserve' };
  expect(compile(['spec/package/consumers/tabs.ts'], options)).toEqual([]);
});
