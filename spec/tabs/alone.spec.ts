import { Outbox, shareAcrossTabs, SharedScope } from 'belfry/tabs';
import { NEVER } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { own } from '../support/helpers';
import { describeOneTab } from './contract';
import { tabsOf } from './support';

describe('shareAcrossTabs on a server', () => {
  describeOneTab('alone');

  it('shares nothing between two objects of one name', async () => {
    let opens = 0;
    const createTab = tabsOf({ open: () => ++opens, calls: { get: ({ source }) => source } });
    expect([await createTab().calls.get(), await createTab().calls.get()]).toEqual([1, 2]);
  });
});

describe('Outbox on a server', () => {
  it('can be created, and refuses to add', async () => {
    const outbox = own(new Outbox('name', () => {}));
    await expect(outbox.add(1)).rejects.toMatchObject({ code: 'storage', message: /no IndexedDB/ });
    expect([outbox.items.value, await outbox.remove('id'), await outbox.clear()]).toEqual([[], false, undefined]);
  });
});

describe('SharedScope on a server', () => {
  it('is a plain scope, which ends no other', () => {
    const [a, b] = [new SharedScope('login'), own(new SharedScope('login'))];
    a.disposeEverywhere();
    expect([a.disposed, b.disposed]).toEqual([true, false]);
  });
});

const open = () => {};
const cyclic = [];
cyclic.push(cyclic);
const subscribeWith = (argument) => tabsOf({ streams: { any: () => NEVER } })().streams.any(argument);

it.each([
  [() => shareAcrossTabs(1, { open }), TypeError, 'name must be a string'],
  [() => shareAcrossTabs('a'), TypeError, 'definition must be an object'],
  [() => shareAcrossTabs('a', {}), TypeError, 'definition.open must be a function'],
  [() => shareAcrossTabs('a', { open, stream: {} }), TypeError, 'A key of definition must be'],
  [() => shareAcrossTabs('a', { open, streams: { x: NEVER } }), TypeError, 'definition.streams.x must be a function'],
  [() => shareAcrossTabs('a', { open, calls: [] }), TypeError, 'definition.calls must be an object of functions'],
  [() => shareAcrossTabs('a', { open, takeOverAfter: 0 }), RangeError, 'definition.takeOverAfter must be from 1'],
  [() => tabsOf({})().with({ timeout: -1 }), RangeError, 'options.timeout must be'],
  [() => tabsOf({})().with({ signal: {} }), TypeError, 'options.signal must be an AbortSignal'],
  [() => subscribeWith(cyclic), TypeError, "A stream's argument must be free of cycles"],
  [() => subscribeWith(new Blob()), TypeError, "A stream's argument must be data that can be compared"],
  [() => new SharedScope(), TypeError, 'name must be a string'],
  [() => new Outbox(undefined, open), TypeError, 'name must be a string'],
  [() => new Outbox('a'), TypeError, 'send must be a function'],
  [() => new Outbox('a', open, { limit: 0 }), RangeError, 'options.limit must be'],
  [() => new Outbox('a', open, { retry: { when: true } }), TypeError, 'options.retry.when must be a function'],
  [() => new Outbox('a', open, { retry: { minDelay: 2, maxDelay: 1 } }), RangeError, 'options.retry.maxDelay must be'],
])('refuses a wrong argument: %# %s', (action, Kind, message) => {
  expect(action).toThrow(Kind);
  expect(action).toThrow(message);
});
