// npm run bench [-- sections and words]. Prints Markdown tables. ROUNDS sets the number of processes.
//   npm run bench -- property         the rows that have this word, in all sections but those that need a browser
//   npm run bench -- chromium raise   the rows of that section that have this word
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { withChromium } from './chromium.js';
import { scales, weights } from './footprint.js';
import { libraries } from './libraries.js';
import { node } from './node.js';
import { cell, figure, printTable, ratio, summarise } from './report.js';
import { compareSpeed } from './speed.js';
import { workloads } from './workloads.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
if (!Number.isInteger(ROUNDS) || ROUNDS < 1) stop(`ROUNDS must be an integer from 1, not '${process.env.ROUNDS}'.`);
// These take seconds for each figure.
const LONG_ROUNDS = Math.min(ROUNDS, 2);

const NAMES = Object.keys(libraries);
const BROWSER_NAMES = NAMES.filter((name) => !['node:events', 'emittery', 'tapable'].includes(name));

function stop(message) {
  console.error(message);
  process.exit(1);
}

/** Calls a function of `module` once, in a new process. */
async function callOnce(runtime, module, name, argument) {
  const { call, close } = await runtime.open(module);
  try {
    return await call(name, argument);
  } finally {
    await close();
  }
}

/** Runs `job` for each row in turn, `rounds` times over. Gives `[row, { key: summary }]` for each. */
async function sample(rows, rounds, job) {
  const runs = new Map(rows.map((row) => [row, []]));
  for (let round = 0; round < rounds; round++) for (const row of rows) runs.get(row).push(await job(row));
  return [...runs].map(([row, results]) => [
    row,
    Object.fromEntries(Object.keys(results[0]).map((key) => [key, summarise(results.map((result) => result[key]))])),
  ]);
}

const sections = {
  speed: { rows: workloads, run: (rows) => compareSpeed(node, NAMES, rows, ROUNDS) },
  chromium: {
    rows: workloads,
    needsBrowser: true,
    run: (rows) => withChromium((chromium) => compareSpeed(chromium, BROWSER_NAMES, rows, Math.min(ROUNDS, 3))),
  },
  memory: {
    rows: weights,
    async run(rows) {
      const results = await sample(rows, 1, (row) => callOnce(node, './footprint.js', 'weigh', row));
      printTable(
        'Heap bytes, handlers aside, against Subject and BehaviorSubject',
        ['What', 'Belfry', 'RxJS', 'RxJS over Belfry'],
        results.map(([row, { Belfry, RxJS }]) => [row, figure(Belfry.best), figure(RxJS.best), ratio(RxJS, Belfry)]),
      );
    },
  },
  scale: {
    rows: scales,
    async run(rows) {
      const results = await sample(rows, LONG_ROUNDS, (row) => callOnce(node, './footprint.js', 'scale', row));
      printTable(
        'ns to add and remove one',
        ['What', 'Of 100,000', 'Of 1,000,000', 'Growth'],
        results.map(([row, { small, large }]) => [row, cell(small), cell(large), ratio(large, small)]),
      );
    },
  },
  inspector: {
    rows: { 'The inspector under load': true },
    needsBrowser: true,
    run: ([title]) =>
      withChromium(async (chromium) => {
        const runs = [];
        for (let round = 0; round < LONG_ROUNDS; round++) {
          runs.push(await callOnce(chromium, './inspector.js', 'stressInspector'));
        }
        printTable(
          title,
          ['What', 'In each run'],
          Object.keys(runs[0]).map((key) => [key, runs.map((run) => figure(run[key])).join(', ')]),
        );
      }),
  },
};

// Each file of `sections` exports one more section, which is named after the file.
for (const file of readdirSync(new URL('sections', import.meta.url))) {
  sections[file.replace(/\.js$/, '')] = (await import(`./sections/${file}`)).default;
}

const args = process.argv.slice(2).map((arg) => arg.toLowerCase());
const named = args.filter((arg) => Object.hasOwn(sections, arg));
const words = args.filter((arg) => !named.includes(arg));
const has = (row, word) => row.toLowerCase().includes(word);
const chosen = Object.entries(sections)
  .filter(([name, { needsBrowser }]) => (named.length ? named.includes(name) : !(words.length && needsBrowser)))
  .map(([, { rows, run }]) => ({
    run,
    rows: Object.keys(rows).filter((row) => !words.length || words.some((word) => has(row, word))),
  }));
const unknown = words.find((word) => !chosen.some(({ rows }) => rows.some((row) => has(row, word))));
if (unknown) stop(`No row has '${unknown}' in its name. The sections are: ${Object.keys(sections).join(', ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0].model}. A time is that of the best process, + how far the median one lies.`,
);
for (const { rows, run } of chosen) if (rows.length) await run(rows, ROUNDS);
