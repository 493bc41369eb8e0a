import { cell, printTable, ratio, summarise } from './report.js';

const TURNS = 12;
// Some peers need most of a second for one batch. They get fewer turns, so that a run stays short.
const MS_FOR_A_ROW = 300;
const EMITTERS = ['node:events', 'eventemitter3', 'mitt', 'tseep, no eval'];

/** Times `rows` for each of the libraries in `names`, in `rounds` new processes each. */
export async function compareSpeed(runtime, names, rows, rounds) {
  const runs = [];
  for (let round = 0; round < rounds; round++) runs.push(await runRound(runtime, names, rows));
  const result = (row, name) => runs[0][row][name] && summarise(runs.map((run) => run[row][name]));
  const fastest = (row, peers) =>
    peers.filter((peer) => result(row, peer)).sort((a, b) => result(row, a).best - result(row, b).best)[0];
  const against = (row, peer) => ratio(result(row, peer), result(row, 'Belfry'));
  const againstFastest = (row, peers) => {
    const peer = fastest(row, peers);
    return peer ? `${against(row, peer)} (${peer})` : '';
  };

  printTable(
    `${runtime.name}: ns an operation`,
    ['Work', ...names],
    rows.map((row) => [row, ...names.map((name) => cell(result(row, name)))]),
  );
  printTable(
    `${runtime.name}: the peer's time over Belfry's`,
    ['Work', 'RxJS', 'eventemitter3', 'Fastest emitter without eval', 'Other'],
    rows.map((row) => [
      row,
      against(row, 'RxJS'),
      against(row, 'eventemitter3'),
      againstFastest(row, EMITTERS),
      againstFastest(row, ['emittery', 'tapable']),
    ]),
  );
}

/** Gives `{ row: { library: ns } }`. Turns last milliseconds, so all libraries meet the same changes in load. */
async function runRound(runtime, names, rows) {
  const contenders = await Promise.all(
    names.map(async (name) => ({ name, ...(await runtime.open('./contender.js')) })),
  );
  try {
    const entries = await enter(contenders, rows);
    for (let turn = 0; turn < TURNS; turn++) {
      for (const entry of entries) {
        if (entry.spent > MS_FOR_A_ROW) continue;
        const start = performance.now();
        entry.best = Math.min(entry.best, await entry.call('takeTurn', entry.row));
        entry.spent += performance.now() - start;
      }
    }
    const results = Object.fromEntries(rows.map((row) => [row, {}]));
    for (const { row, name, best } of entries) results[row][name] = best;
    return results;
  } finally {
    await Promise.all(contenders.map((contender) => contender.close()));
  }
}

/** Warms the contenders up, and gives an entry for each library in each row that it can do. */
async function enter(contenders, rows) {
  const received = new Map();
  for (const { name, call } of contenders) {
    const able = await call('load', name);
    received.set(name, able.some((row) => rows.includes(row)) ? await call('warmUp', able) : {});
  }
  return rows.flatMap((row) =>
    contenders
      .filter(({ name }) => row in received.get(name))
      .map(({ name, call }) => {
        if (received.get(name)[row] !== received.get('Belfry')[row]) {
          throw new Error(`The handlers of ${name} and of Belfry received different values in: ${row}`);
        }
        return { row, name, call, best: Infinity, spent: 0 };
      }),
  );
}
