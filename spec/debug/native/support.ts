import { trackSubscriptions } from 'belfry/debug';
import { failOnLeaks } from 'belfry/testing';
import { own } from '../../support/helpers';

export const track = (options?) => own(trackSubscriptions({ native: true, ...options }));

export const namesIn = (tracker) => tracker.live().map(({ name }) => name);

/** Runs `test` between the hooks of `failOnLeaks`, and gives the message that it fails with. */
export async function failureOf(test, options) {
  const hooks = {};
  failOnLeaks({ beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) }, options);
  hooks.before();
  await test();
  try {
    await hooks.after();
  } catch ({ message }) {
    return message;
  }
}

/** A controller whose signal aborts after the test, to end the listeners that the test leaks on purpose. */
export function untilEnd() {
  const controller = new AbortController();
  own(() => controller.abort());
  return { signal: controller.signal };
}

export function appendElement(name = 'div', parent = document.body) {
  const element = parent.appendChild(document.createElement(name));
  own(() => element.remove());
  return element;
}
