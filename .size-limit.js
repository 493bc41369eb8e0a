const BUDGETS = [
  ['Emitter', '{ Emitter }', '3.5 kB'],
  ['fromEvent', '{ fromEvent }', '1.5 kB'],
  ['belfry', '*', '8 kB'],
];

const measure = (name, imports) => ({ name, path: 'dist/esm/index.js', import: imports, gzip: true });
const withRxjs = (config) => ({ ...config, external: [] });

export default BUDGETS.flatMap(([name, imports, limit]) => [
  { ...measure(name, imports), limit },
  { ...measure(`${name} with RxJS`, imports), modifyEsbuildConfig: withRxjs },
]);
