// npm run bench [-- speed chromium memory scale inspector]. Prints Markdown tables. ROUNDS sets the repeats.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { inChromium } from './chromium.js';
import { scales } from './footprint.js';
import { libraries } from './libraries.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const EMITTERS = ['node:events', 'eventemitter3', 'mitt', 'tseep, no eval'];
const child = fileURLToPath(new URL('child.js', import.meta.url));
const inNode = (...args) =>
  JSON.parse(execFileSync(process.execPath, ['--expose-gc', child, ...args], { encoding: 'utf8' }));

/** Runs `job` for each name in turn, `ROUNDS` times over. Gives `{ name: { row: { median, best, spread } } }`. */
async function sample(names, job) {
  const runs = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) for (const name of names) runs.get(name).push(await job(name));
  const summarise = (results, row) => {
    const values = results.map((result) => result[row]).sort((a, b) => a - b);
    const median = values[values.length >> 1];
    return [row, { median, best: values[0], spread: (values.at(-1) - values[0]) / 2 / median }];
  };
  return Object.fromEntries(
    [...runs].map(([name, results]) => [
      name,
      Object.fromEntries(Object.keys(results[0]).map((row) => summarise(results, row))),
    ]),
  );
}

const figure = (number) => Number(number.toPrecision(3)).toLocaleString('en');
const cell = (result) => (result ? `${figure(result.median)} ±${Math.round(result.spread * 100)}%` : '');

function printTable(title, heads, rows) {
  console.log(
    `\n${title}\n\n${[heads, heads.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}`,
  );
}

function printSpeed(runtime, results) {
  const names = Object.keys(results);
  const rows = Object.keys(results.belfry);
  const ratio = (peers, row) => {
    const present = peers.flatMap((peer) => results[peer]?.[row] ?? []);
    const by = (statistic) => Math.min(...present.map((peer) => peer[statistic])) / results.belfry[row][statistic];
    return present.length ? `${by('median').toFixed(2)}x (${by('best').toFixed(2)}x)` : '';
  };
  printTable(
    `${runtime}: ns an operation`,
    ['Library', ...rows],
    names.map((name) => [name, ...rows.map((row) => cell(results[name][row]))]),
  );
  printTable(
    `${runtime}: the peer's time over Belfry's, by medians (and by each one's fastest process)`,
    ['Work', 'Subject', 'Fastest emitter', 'emittery or tapable'],
    rows.map((row) => [row, ...[['Subject'], EMITTERS, ['emittery', 'tapable']].map((peers) => ratio(peers, row))]),
  );
}

async function printFigures(title, job) {
  const { all } = await sample(['all'], job);
  printTable(
    title,
    ['What', 'Figure'],
    Object.entries(all).map(([row, result]) => [row, cell(result)]),
  );
}

const sections = {
  speed: async () =>
    printSpeed(`Node ${process.version}`, await sample(Object.keys(libraries), (name) => inNode('speed', name))),
  async chromium() {
    let version;
    const names = Object.keys(libraries).filter((name) => !['node:events', 'emittery', 'tapable'].includes(name));
    const results = await sample(names, async (name) => ({ version } = await inChromium('speed', name)).results);
    printSpeed(`Chromium ${version}`, results);
  },
  memory: () => printFigures('Bytes', () => inNode('memory')),
  async scale() {
    const results = await sample(Object.keys(scales), (name) => inNode('scale', name));
    const rows = Object.entries(results).map(([name, { '100,000': small, '1,000,000': large }]) => [
      name,
      cell(small),
      cell(large),
      `${(large.median / small.median).toFixed(2)}x`,
    ]);
    printTable('ns to add and remove one', ['What', 'Of 100,000', 'Of 1,000,000', 'Growth'], rows);
  },
  inspector: () => printFigures('The inspector under load', async () => (await inChromium('inspector')).results),
};

console.log(`${cpus().length} × ${cpus()[0].model}. Medians of ${ROUNDS} processes, ± half their range.`);
for (const name of process.argv[2] ? process.argv.slice(2) : Object.keys(sections)) await sections[name]();
