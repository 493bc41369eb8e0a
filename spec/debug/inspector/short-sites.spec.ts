import { expect, it } from 'vitest';
import { shortenSites } from '../../../src/debug/inspector/short-sites';

it.each([
  { 'http://app/src/cart/index.ts:1': 'cart/index.ts:1', 'http://app/src/user/index.ts:1': 'user/index.ts:1' },
  { '/src/cart/index.ts:1': 'cart/index.ts:1', '/src/Cart.ts:1': 'Cart.ts:1', '/src/Cart.ts:2:30': 'Cart.ts:2:30' },
  { '/a/ui/list.ts:1': 'a/ui/list.ts:1', '/b/ui/list.ts:2': 'b/ui/list.ts:2', 'list.ts:3': 'list.ts:3' },
  { 'C:\\app\\main.js:1': 'main.js:1', 'C:/app/main.js:2': 'main.js:2', unknown: 'unknown' },
])('keeps the folders that tell files apart: %o', (sites) => {
  expect(Object.fromEntries(shortenSites(Object.keys(sites)))).toEqual(sites);
});
