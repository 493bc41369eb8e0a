// Ceilings just above today's sizes, so that growth is a decision.
const BUDGETS = [
  ['Emitter', 'index', '{ Emitter }', '6.15 kB'],
  ['fromEvent', 'index', '{ fromEvent }', '2.5 kB'],
  ['belfry', 'index', '*', '18.3 kB'],
  ['EventSocket', 'socket/index', '{ EventSocket }', '14.7 kB'],
  ['fromSignalR', 'socket/hub/index', '{ fromSignalR }', '12.7 kB'],
  ['shareAcrossTabs', 'tabs/index', '{ shareAcrossTabs }', '8.1 kB'],
];

const withRxjs = (config) => ({ ...config, external: [] });

export default BUDGETS.flatMap(([name, entry, imports, limit]) => {
  const measure = { path: `dist/esm/${entry}.js`, import: imports, gzip: true };
  return [
    { ...measure, name, limit },
    { ...measure, name: `${name} with RxJS`, modifyEsbuildConfig: withRxjs },
  ];
});
