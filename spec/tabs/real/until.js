import { deepStrictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `read` returns a value equal to `expected`. */
export async function until(read, expected = true) {
  for (const deadline = Date.now() + 30_000; ; await sleep(20)) {
    try {
      return deepStrictEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** The numbers from `first` to `last`. */
export const numbers = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** The source of a call of `action` in a page. */
export const callOf = (action, argument) => `(${action})(${JSON.stringify(argument)})`;
