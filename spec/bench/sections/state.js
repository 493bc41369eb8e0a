import { node } from '../node.js';
import { cell, figure, printTable, ratio, summarise } from '../report.js';
import { batchRows, graphs, NAMES } from '../state-graphs.js';

const MEMORY = 'memory of rows that share a total';
const BATCH = 'a batch that writes and subscribes by turns';

/** Opens a process for each library, so that none runs on code that was optimised for another. */
async function withProcesses(job) {
  const processes = NAMES.map(() => node.open('./state-graphs.js'));
  try {
    return await job(processes);
  } finally {
    await Promise.all(processes.map(({ close }) => close()));
  }
}

/** The libraries take turns, so that a change in the machine's load affects them all. */
async function timeWrite(row, processes) {
  const checksums = new Set();
  for (const [index, { call }] of processes.entries()) checksums.add(await call('prepare', [NAMES[index], row]));
  if (checksums.size > 1) throw new Error(`The libraries delivered different values in '${row}'.`);
  const best = NAMES.map(() => Infinity);
  for (let turn = 0; turn < 6; turn++) {
    for (const [index, { call }] of processes.entries()) best[index] = Math.min(best[index], await call('time'));
  }
  return best;
}

async function printSpeed(rows, rounds) {
  const lines = [];
  for (const row of rows) {
    const runs = [];
    for (let round = 0; round < rounds; round++) runs.push(await withProcesses((all) => timeWrite(row, all)));
    const [listed, withGet, preact] = NAMES.map((_, index) => summarise(runs.map((run) => run[index] / 1000)));
    lines.push([row, ...[listed, withGet, preact].map(cell), ratio(preact, listed), ratio(preact, withGet)]);
  }
  const heads = ['Graph', ...NAMES, 'Preact over Belfry', 'Preact over get'];
  printTable('µs for one write to derived state, against @preact/signals-core', heads, lines);
}

async function printMemory() {
  const lines = [];
  for (const size of [1000, 10_000]) {
    const weigh = ({ call }, index) => call('weigh', [NAMES[index], size]);
    const bytes = await withProcesses((processes) => Promise.all(processes.map(weigh)));
    lines.push([figure(size), ...bytes.map(figure)]);
  }
  printTable('Heap bytes for each subscribed row that shares a total', ['Rows', ...NAMES], lines);
}

async function printBatch() {
  const lines = await withProcesses(async ([{ call }]) => {
    const results = [];
    for (const row of Object.keys(batchRows)) {
      const large = await call('timeBatch', [row, 16_000]);
      const small = await call('timeBatch', [row, 2000]);
      results.push([row, figure(small), figure(large), (large / small).toFixed(2)]);
    }
    return results;
  });
  printTable(`ns for each row of ${BATCH}`, ['Each row subscribes to', 'Of 2,000', 'Of 16,000', 'Growth'], lines);
}

export default {
  rows: { ...graphs, [MEMORY]: true, [BATCH]: true },
  async run(rows, rounds) {
    const timed = rows.filter((row) => row in graphs);
    if (timed.length) await printSpeed(timed, Math.min(rounds, 3));
    if (rows.includes(MEMORY)) await printMemory();
    if (rows.includes(BATCH)) await printBatch();
  },
};
