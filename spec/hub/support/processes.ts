import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { vi } from 'vitest';

/** Retries `assertion` until it passes. */
export const until = (assertion) => vi.waitFor(assertion, { interval: 5, timeout: 20_000 });

/** Starts a server, and resolves once its output matches `ready`. `stop` shuts it down gracefully. */
export async function startProcess(command, args, ready, env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  let output = '';
  const match = await new Promise((resolve, reject) => {
    for (const pipe of [child.stdout, child.stderr]) {
      pipe.on('data', (chunk) => ready.test((output += chunk)) && resolve(ready.exec(output)));
    }
    exited.then(() => reject(new Error(`${command} exited:\n${output}`)), reject);
  });
  return {
    match,
    async stop() {
      child.kill();
      await exited;
    },
  };
}
