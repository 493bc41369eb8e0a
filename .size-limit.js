// Ceilings just above today's sizes. docs/performance.md has the targets, and what stands in their way.
const BUDGETS = [
  ['Emitter', '{ Emitter }', '5.25 kB'],
  ['fromEvent', '{ fromEvent }', '1.85 kB'],
  ['belfry', '*', '9.9 kB'],
];

const measure = (name, imports) => ({ name, path: 'dist/esm/index.js', import: imports, gzip: true });
const withRxjs = (config) => ({ ...config, external: [] });

export default BUDGETS.flatMap(([name, imports, limit]) => [
  { ...measure(name, imports), limit },
  { ...measure(`${name} with RxJS`, imports), modifyEsbuildConfig: withRxjs },
]);
