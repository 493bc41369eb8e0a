// The scenarios that every environment runs: the three engines, Vitest and Jest. They throw if they fail.
import { failOnLeaks, findLeaks } from 'belfry/testing';
import { FRAMEWORKS } from './frameworks.js';
import { KINDS } from './kinds.js';

function assertEqual(actual, expected) {
  const [a, b] = [actual, expected].map((list) => JSON.stringify(list.toSorted(), null, 1));
  if (a !== b) throw new Error(`Expected ${b}, but saw ${a}`);
}

/**
 * @param source The text of kinds.js.
 * @param origin Gives the address of a server with `/echo` and `/events`.
 * @param lacks The kinds that this environment has no API for.
 * @param pass Lets a few animation frames pass, on the real clock or a fake one.
 */
export function createScenarios({ source, origin, lacks = [], pass }) {
  const kinds = Object.keys(KINDS).filter((kind) => !lacks.includes(kind));
  const lines = source.split('\n').flatMap((text, index) => {
    const [, name] = /\/\/ leaks (.*)/.exec(text) ?? [];
    return name ? { name, site: `kinds.js:${index + 1}` } : [];
  });
  const expected = kinds.map((kind) => lines[Object.keys(KINDS).indexOf(kind)]);
  const fileAndLine = (site) => site.split('/').at(-1);

  /** Calls `check` with an action that mounts and unmounts a component which starts every kind. */
  async function withComponent(show, isMended, check) {
    const forgotten = [];
    function start(element) {
      const stops = kinds.map((kind) => KINDS[kind]({ element, origin: origin() }));
      if (!isMended) forgotten.push(...stops.splice(0));
      return () => stops.forEach((stop) => stop());
    }
    try {
      await check(() => (show(start), pass()));
    } finally {
      forgotten.forEach((stop) => stop());
    }
  }

  const findsLeaks = (isMended) => async (action) =>
    assertEqual(
      (await findLeaks(action, { repeat: 2 })).map(({ name, site, count }) => `${count} ${fileAndLine(site)} ${name}`),
      isMended ? [] : expected.map(({ name, site }) => `2 ${site} ${name}`),
    );

  const failsTest = (isMended) => async (action) => {
    const hooks = {};
    const register = { beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) };
    failOnLeaks(register, { native: true, rxjs: true });
    hooks.before();
    await action();
    const message = await (async () => hooks.after())().catch((error) => error.message);
    assertEqual(
      [...(message ?? '').matchAll(/(\d+) × (\S+)/g)].map(([, count, site]) => `${count} ${fileAndLine(site)}`),
      isMended ? [] : expected.map(({ site }) => `1 ${site}`),
    );
  };

  // Only Angular apps use Zone.js.
  const frameworks = globalThis.Zone ? { Angular: FRAMEWORKS.Angular } : FRAMEWORKS;
  return Object.fromEntries(
    Object.entries(frameworks).map(([framework, show]) => [
      `names each kind of leak by its line, and passes its mended twin, in ${framework}`,
      async () => {
        for (const check of [findsLeaks, failsTest])
          for (const isMended of [false, true]) await withComponent(show, isMended, check(isMended));
      },
    ]),
  );
}

/** Waits for two frames and for the first renewal of a loop of 10 ms, however busy the machine is. */
export async function passRealTime() {
  await new Promise((resolve) => setTimeout(resolve, 20));
  for (let frame = 0; frame < 2; frame++) await new Promise((resolve) => requestAnimationFrame(resolve));
}
