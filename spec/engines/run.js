// Runs the scenarios in the engines named as arguments, or in all three. .ci/engines installs what they need.
import { GROUPS, ENGINES, openSession } from './session.js';

const engines = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENGINES);
let [passed, failed] = [0, 0];

// By way of `exit`, at which the browsers are stopped.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

for (const engine of engines) {
  const session = await openSession(engine);
  try {
    for (const group of GROUPS.filter((group) => group !== 'devices' || engine === 'chromium')) {
      for (const { name, error } of await session.run(group)) {
        console.log(`${error ? '✗' : '✓'} ${engine}, ${group}: ${name}${error ? `\n    ${error}` : ''}`);
        if (error) failed++;
        else passed++;
      }
    }
  } finally {
    await session.close();
  }
}

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
