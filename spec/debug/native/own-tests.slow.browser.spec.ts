import { trackSubscriptions } from 'belfry/debug';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
// This registers a hook, which would otherwise apply only to the first file that imports it.
import '../../support/helpers';

// The browser tests of belfry/dom and of sockets run once more here, with the platform wrapped.
const files = import.meta.glob('../../{dom,socket}/**/*.browser.spec.{ts,tsx}');
const { addEventListener } = EventTarget.prototype;

let tracker;
beforeEach(() => void (tracker = trackSubscriptions({ native: true })));
afterEach(() => tracker.dispose());

it('finds the tests, and wraps the platform for each', () => {
  expect(Object.keys(files).join()).toMatch(/dom\/.*socket\//);
  expect(EventTarget.prototype.addEventListener).not.toBe(addEventListener);
});

describe.each(Object.keys(files))('%s', (file) => files[file]());
