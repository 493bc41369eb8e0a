import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { own } from '../../support/helpers';
import { startNetwork } from './network';
import { until } from './processes';

/** Runs a file of docs/examples/hubs with another port, and returns its exports. */
export function runExample(name, port) {
  mkdirSync('.cache', { recursive: true });
  const copy = resolve(`.cache/${port}-${name}`);
  writeFileSync(copy, readFileSync(`docs/examples/hubs/${name}`, 'utf8').replace(/\b[35]000\b/, port));
  onTestFinished(() => rmSync(copy));
  return import(copy);
}

/** Runs a guide's client twice against the server on `port`. The first is offline while the second says hello. */
export async function expectChatToWork(client, port) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const printed = () => log.mock.calls.flat();
  async function startClient() {
    const network = await startNetwork(port);
    return { network, hub: own((await runExample(client, new URL(network.url).port)).hub) };
  }

  const first = await startClient();
  expect(printed()).toEqual(['Hello']);
  first.network.goOffline();
  await startClient();
  expect(printed()).toEqual(Array(3).fill('Hello'));
  first.network.goOnline();
  await until(() => expect(printed()).toEqual(Array(4).fill('Hello')));
}
