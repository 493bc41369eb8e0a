import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

it('refuses an import circle, also one of types alone', async () => {
  const filePath = 'src/emitter/raise.ts';
  const code = `${readFileSync(filePath, 'utf8')}export type { Emitter } from './emitter.js';\n`;
  const [{ messages }] = await new ESLint().lintText(code, { filePath });
  expect(messages.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^Import circle: .*emitter\.ts → .*raise\.ts$/),
  ]);
});
