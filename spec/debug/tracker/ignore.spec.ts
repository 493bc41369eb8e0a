import { trackSubscriptions } from 'belfry/debug';
import { NEVER, Subject } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { createEmitter, logOf, own } from '../../support/helpers';
import { failureOf, namesIn, track } from '../native/support';

it('leaves out what has a string or an expression in its site or name', () => {
  const onWarning = vi.fn();
  const tracker = track({ rxjs: true, ignore: ['support/helpers', /^set/g, 'theme'], warnAt: 2, onWarning });
  const changes = logOf(tracker.changes);
  for (let n = 0; n < 2; n++) {
    logOf(new Subject());
    own(createEmitter({ name: 'theme.changed' }).event.subscribe());
    const handle = setInterval(String, 1e6);
    own(() => clearInterval(handle));
  }
  own(createEmitter({ name: 'saved' }).event.subscribe());
  expect([namesIn(tracker), changes.length, onWarning.mock.calls]).toEqual([['saved'], 1, []]);
});

it("passes a test for its own subscriptions, and still fails it for the app's", async () => {
  const options = { rxjs: true, ignore: [/\.spec\.ts/] };
  expect(await failureOf(() => own(NEVER.subscribe()), options)).toBeUndefined();
  expect(await failureOf(() => (own(NEVER.subscribe()), logOf(NEVER)), options)).toMatch(
    /^1 subscription is still live:\n {2}1 × \S+helpers.ts:\d+ \(unnamed\)\nTo allow one.*ignore: \[/,
  );
});

it('passes both of two tests that use one lazy singleton', async () => {
  let clock;
  const useClock = () => (clock ??= setInterval(String, 1e6));
  own(() => clearInterval(clock));
  const options = { native: true, ignore: ['setInterval'] };
  expect([await failureOf(useClock, options), await failureOf(useClock, options)]).toEqual([undefined, undefined]);
});

it('refuses anything else', () => {
  expect(() => trackSubscriptions({ ignore: 'a' })).toThrow(/^options.ignore must be an array/);
  for (const value of ['', 1])
    expect(() => trackSubscriptions({ ignore: ['a', value] })).toThrow(/^options.ignore\[1\] must be a RegExp, or a/);
});
