import { withChromium } from '../chromium.js';
import { events } from '../long-list.js';
import { cell, printTable, ratio, summarise } from '../report.js';

/** Times a short and a long list in turns, so that both meet the same load. */
async function compareLengths(page, row, rounds) {
  const [short, long] = [[], []];
  for (let round = 0; round < rounds; round++) {
    short.push(await page.call('timeEvent', { row, length: 100 }));
    long.push(await page.call('timeEvent', { row, length: 10_000 }));
  }
  const [small, large] = [short, long].map(summarise);
  return [row, cell(small), cell(large), ratio(large, small)];
}

export default {
  rows: events,
  needsBrowser: true,
  run: (rows, rounds) =>
    withChromium(async (chromium) => {
      const page = await chromium.open('./long-list.js');
      const results = [];
      for (const row of rows) results.push(await compareLengths(page, row, Math.min(rounds, 3)));
      printTable(`µs for one UI event, in ${chromium.name}`, ['What', '100 rows', '10,000 rows', 'Growth'], results);
    }),
};
