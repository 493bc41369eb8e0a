import { expect, it } from 'vitest';
import { compile } from '../support/compile';

it.each([
  ["keeps the types of Belfry's objects in Vue's reactive state", 'reactive-state.ts'],
  ["infers the types of Vue's and Angular's helpers", 'vue-angular.ts'],
])('%s', (_, file) => {
  expect(compile([`spec/package/consumers/${file}`], { lib: ['ESNext', 'DOM'], module: 'preserve' })).toEqual([]);
});

// belfry/angular does bring them in, since Angular's own declarations need them.
it("compiles the other entry points without the DOM's types", () => {
  expect(compile(['spec/package/consumers/no-dom.ts'], { lib: ['ES2022'], skipLibCheck: false })).toEqual([]);
});
