import { expect, it } from 'vitest';
import { parseFrame } from '../../../src/debug/tracker/frame';

it.each([
  ['./node_modules/@scope/a.js/<@https://a.example/main.js:7:11', 'https://a.example/main.js:7'],
  ['Leaky/<@webpack-internal:///./src/Leaky.tsx:8:3', 'webpack-internal:///./src/Leaky.tsx:8'],
  [
    '    at eval (webpack-internal://2/./node_modules/vue-loader/index.js??rule[0]!./src/A.vue?vue&type=script:9:3)',
    'webpack-internal:///./src/A.vue:9',
  ],
  ['    at eval (webpack://app/./src/a.js?:10:3)', 'webpack://app/./src/a.js:10'],
  ['t@https://b.example/chunk.js:1:90', 'https://b.example/chunk.js:1:90'],
  ['    at t (https://c.example/index.js:12:48211)', 'https://c.example/index.js:12:48211'],
  ['    at /srv/one-line.js:1:90', '/srv/one-line.js:1'],
])('labels the frame %s', (text, label) => {
  expect(parseFrame(text).label).toBe(label);
});
