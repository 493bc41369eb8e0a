// Ceilings just above today's sizes, so that growth is a decision.
const BUDGETS = [
  ['Emitter', 'index', '{ Emitter }', '6.15 kB'],
  ['fromEvent', 'index', '{ fromEvent }', '2.5 kB'],
  ['belfry', 'index', '*', '14.4 kB'],
  ['EventSocket', 'socket/index', '{ EventSocket }', '12.5 kB'],
];

const withRxjs = (config) => ({ ...config, external: [] });

export default BUDGETS.flatMap(([name, entry, imports, limit]) => {
  const measure = { path: `dist/esm/${entry}.js`, import: imports, gzip: true };
  return [
    { ...measure, name, limit },
    { ...measure, name: `${name} with RxJS`, modifyEsbuildConfig: withRxjs },
  ];
});
