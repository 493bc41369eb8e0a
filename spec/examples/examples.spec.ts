import { execSync } from 'node:child_process';
import { expect, it } from 'vitest';

it('npm start composes events, lives through a restart, and tears down', () => {
  expect(execSync('npm start --silent', { encoding: 'utf8' }).trim().split('\n')).toEqual([
    'socket: idle',
    'socket: connecting',
    'socket: open',
    'price 98',
    '  opening price: 98',
    'price 101',
    '  above 100: 101',
    'The server restarts.',
    'socket: reconnecting',
    'socket: open',
    'price 99',
    'price 104',
    '  above 100: 104',
    'Before teardown: 2 price handlers, 1 server listeners',
    'After teardown: 0 price handlers, 0 server listeners',
  ]);
});
