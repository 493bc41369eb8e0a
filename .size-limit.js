// Ceilings just above today's sizes, so that growth is a decision.
const BUDGETS = [
  ['Emitter', 'index', '{ Emitter }', '6.25 kB'],
  ['fromEvent', 'index', '{ fromEvent }', '2.6 kB'],
  ['Property', 'index', '{ Property }', '5.4 kB'],
  ['Property and liveValue', 'index', '{ Property, liveValue }', '7.9 kB'],
  ['belfry', 'index', '*', '21.3 kB'],
  ['EventSocket', 'socket/index', '{ EventSocket }', '16.8 kB'],
  ['fromSignalR', 'socket/hub/index', '{ fromSignalR }', '15.6 kB'],
  ['shareAcrossTabs', 'tabs/index', '{ shareAcrossTabs }', '9.05 kB'],
];

const withRxjs = (config) => ({ ...config, external: [] });

export default BUDGETS.flatMap(([name, entry, imports, limit]) => {
  const measure = { path: `dist/esm/${entry}.js`, import: imports, gzip: true };
  return [
    { ...measure, name, limit },
    { ...measure, name: `${name} with RxJS`, modifyEsbuildConfig: withRxjs },
  ];
});
