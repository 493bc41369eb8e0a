// One library, in a process or a page of its own. The runner calls these functions.
import { tally } from './handlers.js';
import { libraries } from './libraries.js';
import { workloads } from './workloads.js';

const WARM_UP_MS = 30;
const TURN_MS = 6;
const batches = new Map();
let library;

/** Gives the rows that the library can do. */
export async function load(name) {
  library = await libraries[name]();
  return Object.keys(workloads).filter((row) => library[workloads[row].needs]);
}

/**
 * Runs all of `rows`, timed or not, so that none enjoys code tuned to it alone.
 * Gives what the handlers received in the first batch of each.
 */
export async function warmUp(rows) {
  const received = {};
  for (const row of rows) {
    batches.set(row, await workloads[row].prepare(library));
    tally.fill(0);
    await batches.get(row)();
    received[row] = tally.join();
  }
  for (const row of rows) await timeBatches(row, WARM_UP_MS);
  return received;
}

/** Nanoseconds an operation. The median batch leaves out those in which the process lost its core. */
export async function takeTurn(row) {
  const times = (await timeBatches(row, TURN_MS)).sort((a, b) => a - b);
  return (times[(times.length - 1) >> 1] * 1e6) / workloads[row].operations;
}

async function timeBatches(row, duration) {
  const [batch, times] = [batches.get(row), []];
  for (const end = performance.now() + duration; !times.length || performance.now() < end;) {
    const start = performance.now();
    await batch();
    times.push(performance.now() - start);
  }
  return times;
}
