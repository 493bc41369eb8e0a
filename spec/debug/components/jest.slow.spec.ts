import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it.each(['suite.js', 'zone-suite.js'])('passes %s under Jest with jsdom', { timeout: 300_000 }, (file) => {
  const folder = 'spec/debug/components/jest';
  const args = ['--config', `${folder}/config.js`, '--runTestsByPath', `${folder}/${file}`];
  const { status, stderr } = spawnSync(process.execPath, ['node_modules/jest/bin/jest.js', ...args], {
    encoding: 'utf8',
    timeout: 280_000,
  });
  expect(status, stderr).toBe(0);
});
