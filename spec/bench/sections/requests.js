import { node } from '../node.js';
import { figure, printTable } from '../report.js';

const rows = { 'requests by key': 'key', 'requests by match, with replies in order': 'match' };

export default {
  rows,
  async run(chosen) {
    const results = [];
    for (const row of chosen) {
      const { call, close } = await node.open('./requests.js');
      const { small, large } = await call('measure', rows[row]).finally(close);
      results.push([row, figure(small), figure(large), (large / small).toFixed(2)]);
    }
    printTable(
      'ns to make a request and get its reply',
      ['Work', '1,000 pending', '10,000 pending', 'Growth'],
      results,
    );
  },
};
