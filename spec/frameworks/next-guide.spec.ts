import { expect, it } from 'vitest';
import { read } from '../support/files';

const unindent = (code) => code.replace(/^ +/gm, '');

it('shows the code of the Next.js app as it is in the file that each block names', () => {
  const blocks = [...read('docs/guides/next.md').matchAll(/^```tsx? ?(.*?)\n(.*?)^```/gms)];
  expect(blocks).not.toEqual([]);
  for (const [, file, code] of blocks)
    expect(unindent(read(`docs/examples/next-app/${file}`))).toContain(unindent(code));
});
