import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it('infers messages from schemas, and types what topics are told', () => {
  const options = { lib: ['ESNext', 'DOM'], exactOptionalPropertyTypes: true, module: 'preserve' };
  expect(compile(['spec/package/consumers/socket.ts'], options)).toEqual([]);
});
