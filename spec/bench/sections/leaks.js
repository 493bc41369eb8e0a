import { withChromium } from '../chromium.js';
import { node } from '../node.js';
import { cell, figure, printTable, summarise } from '../report.js';
import { operations } from '../tracking.js';

/** Calls a function of tracking.js for each row, `rounds` times, in one process. Gives `[row, results]` for each. */
async function measure(runtime, name, rows, rounds) {
  const { call, close } = await runtime.open('./tracking.js');
  const results = rows.map((row) => [row, []]);
  try {
    for (let round = 0; round < rounds; round++) for (const [row, list] of results) list.push(await call(name, row));
    return results;
  } finally {
    await close();
  }
}

async function printTimes(runtime, rows, rounds) {
  const results = await measure(runtime, 'timeTracking', rows, Math.min(rounds, 2));
  printTable(
    `µs for one operation, in ${runtime.name}`,
    ['What', 'Not tracked', 'With native', 'In findLeaks'],
    results.map(([row, list]) => [
      row,
      ...['off', 'native', 'finding'].map((key) => cell(summarise(list.map((result) => result[key])))),
    ]),
  );
}

export default {
  rows: operations,
  needsBrowser: true,
  async run(rows, rounds) {
    await withChromium((chromium) => printTimes(chromium, rows, rounds));
    await printTimes(node, rows, rounds);
    const weights = await measure(node, 'weighTracking', rows, 1);
    printTable(
      `Growth of the heap over 100,000 operations with native, in ${node.name}`,
      ['What', 'kB'],
      weights.map(([row, [growth]]) => [row, figure(growth)]),
    );
  },
};
