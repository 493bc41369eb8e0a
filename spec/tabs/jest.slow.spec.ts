import { spawnSync } from 'node:child_process';
import { build } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { fromSource } from './real/bundle';

const FOLDER = '.cache/tabs-jest';

const contents = `
import { shareAcrossTabs, SharedScope } from 'belfry/tabs';
import { firstValueFrom, of } from 'rxjs';

test('a shared source in a shared scope', async () => {
  const [scope, other] = [new SharedScope('login'), new SharedScope('login')];
  const shared = scope.add(shareAcrossTabs('a', {
    open: () => 2,
    streams: { echo: (_, value) => of(value) },
    calls: { times: ({ source }, number) => source * number, fail: () => Promise.reject(new RangeError('No')) },
  }));
  expect(await shared.with({ timeout: 5000, signal: scope.signal }).calls.times(21)).toBe(42);
  await expect(shared.calls.fail()).rejects.toThrow(RangeError);
  for (const value of [new Date(1), new Map([[1, new Date(2)]]), new Set([1]), /a/, new ArrayBuffer(1)]) {
    expect(String(await firstValueFrom(shared.streams.echo(value)))).toBe(String(value));
  }
  other.dispose();
  scope.disposeEverywhere();
  await expect(shared.calls.times(1)).rejects.toMatchObject({ code: 'closed' });
});
`;

beforeAll(() =>
  build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    outfile: `${FOLDER}/tabs.test.cjs`,
    plugins: [fromSource()],
  }),
);

it.each(['node', 'jsdom'])('works under Jest with %s, and needs no mock', (testEnvironment) => {
  const config = JSON.stringify({ rootDir: FOLDER, testEnvironment, transform: {}, testRegex: 'test\\.cjs$' });
  const { status, stderr } = spawnSync(process.execPath, ['node_modules/jest/bin/jest.js', '--config', config], {
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
});
