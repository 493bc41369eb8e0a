import { fileURLToPath } from 'node:url';
import { aliases } from '../../../support/aliases.js';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));

export default {
  rootDir: pathOf('../../../..'),
  roots: [pathOf('.')],
  cacheDirectory: '<rootDir>/.cache/jest',
  testMatch: ['**/*suite.js'],
  testEnvironment: 'jsdom',
  // The suite's server needs Node's build of `ws`.
  testEnvironmentOptions: { customExportConditions: ['node'] },
  transform: { '\\.(ts|m?js)$': pathOf('transform.cjs') },
  transformIgnorePatterns: ['/node_modules/(?!@angular/)'],
  moduleNameMapper: {
    ...Object.fromEntries(aliases.map(({ find, replacement }) => [find.source, replacement])),
    // The source imports its TypeScript files by the names of their builds.
    '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};
