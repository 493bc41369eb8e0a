import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it.each([
  ["keeps the types of Belfry's objects in Vue's reactive state", 'reactive-state.ts'],
  ["infers the types of Vue's and Angular's helpers", 'vue-angular.ts'],
])('%s', (_, file) => {
  expect(compile([`spec/package/consumers/${file}`], { lib: ['ESNext', 'DOM'], module: 'preserve' })).toEqual([]);
});

// This entry point brings in the DOM's types, so it is kept out of the program that checks the others without them.
it('compiles belfry/angular in a project without DOM types', () => {
  expect(compile(['spec/package/consumers/angular-entry.ts'], { lib: ['ES2022'], skipLibCheck: false })).toEqual([]);
});
