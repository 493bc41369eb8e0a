import { expect, it } from 'vitest';
import { parseFrame } from '../../../src/debug/tracker/frame';
import { siteIn } from '../../../src/debug/tracker/stack';

it.each([
  ['    at mount (http://localhost:5173/src/app.ts?t=17:12:5)', 'http://localhost:5173/src/app.ts', 12],
  ['    at async http://localhost/@fs/(group)/app.js:3:1', 'http://localhost/@fs/(group)/app.js', 3],
  ['    at new View (file:///srv/my%20app/view.js:4:9)', '/srv/my app/view.js', 4],
  ['    at Object.<anonymous> (C:\\Program Files (x86)\\app.js:5:2)', 'C:/Program Files (x86)/app.js', 5],
  ['    at file:///C:/app/main.js:6:2', 'C:/app/main.js', 6],
  ['mount/<@https://example.com/@scope/app.js:7:11', 'https://example.com/@scope/app.js', 7],
  ['promise callback*start@https://example.com/app.js:8:1', 'https://example.com/app.js', 8],
  ['@https://example.com/app.js:9:1', 'https://example.com/app.js', 9],
  ['module code@https://example.com/app.js:10:20', 'https://example.com/app.js', 10],
  ['https://example.com/@scope/app.js:11:20', 'https://example.com/@scope/app.js', 11],
])('reads the frame %s', (text, file, line) => {
  expect(parseFrame(text)).toEqual({ file, line });
});

it.each([
  'Error',
  '    at Array.forEach (<anonymous>)',
  'forEach@[native code]',
  '    at eval (eval at run (a.js:1:1), <anonymous>:1:1)',
])('finds no place in %s', (text) => {
  expect(parseFrame(text)).toBeUndefined();
});

it('passes over libraries, and goes by count in a bundle', () => {
  const stack = (...files) => files.map((file, index) => `f@https://example.com/${file}:${index + 1}:1`).join('\n');
  expect(siteIn(stack('lib/esm/debug/site.js', 'lib/cjs/stream.cjs', 'node_modules/rxjs.js', 'app.js'), 1)).toBe(
    'https://example.com/app.js:4',
  );
  expect(siteIn(stack('bundle.js', 'bundle.js', 'bundle.js', 'bundle.js'), 3)).toBe('https://example.com/bundle.js:4');
});
