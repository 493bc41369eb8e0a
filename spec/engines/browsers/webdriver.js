import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../support/free-port.js';

const KEYS = {
  Backspace: '\uE003',
  Enter: '\uE006',
  Shift: '\uE008',
  Control: '\uE009',
  Escape: '\uE00C',
  Space: ' ',
  ArrowLeft: '\uE012',
  ArrowRight: '\uE014',
};

/** The steps of page.js, which are all of the keyboard or all of the mouse, as WebDriver's actions. */
export function toActions(steps) {
  if (steps[0][0].startsWith('key')) {
    return [{ type: 'key', id: 'keyboard', actions: steps.map(([type, key]) => ({ type, value: KEYS[key] ?? key })) }];
  }
  const types = { move: 'pointerMove', down: 'pointerDown', up: 'pointerUp' };
  const actions = steps.map(([kind, point]) => ({ type: types[kind], ...(point ?? { button: 0 }) }));
  return [{ type: 'pointer', id: 'mouse', actions }];
}

/**
 * Starts the program that `describe({ home, port })` gives, with a new home folder and a free port, and then tries
 * `connect(port)` until it listens. `stop` ends it with all that it started.
 */
export async function startDriver(describe, connect) {
  const home = mkdtempSync(join(tmpdir(), 'belfry-engine-'));
  const port = await freePort();
  const { command, args, env } = describe({ home, port });
  const child = spawn(command, args, {
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, LANG: 'C.UTF-8', ...env },
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let output = '';
  child.stderr.on('data', (text) => (output += text));
  const stop = () => {
    process.off('exit', stop);
    try {
      process.kill(-child.pid, 'SIGTERM');
    } catch {
      // It has ended already, or never began.
    }
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  };
  process.on('exit', stop);

  try {
    await once(child, 'spawn');
    for (const deadline = Date.now() + 120_000; ; await sleep(200)) {
      try {
        return { connection: await connect(port), stop };
      } catch (error) {
        if (child.exitCode !== null || Date.now() > deadline) throw error;
      }
    }
  } catch (cause) {
    stop();
    throw new Error(`${command} didn't start. .ci/engines installs it.\n${output}`, { cause });
  }
}
