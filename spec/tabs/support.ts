import { shareAcrossTabs } from 'belfry/tabs';
import { expect } from 'vitest';
import { deferred, own } from '../support/helpers';

export const uniqueName = () => `test-${Math.random()}`;

/** Returns a function that makes one more participant. Several in one page behave as several tabs do. */
export function tabsOf(definition, name = uniqueName()) {
  return (overrides = {}) => own(shareAcrossTabs(name, { open: () => ({}), ...definition, ...overrides }));
}

/** Joins the tabs in order, so that the first leads, and the second is next. */
export async function joinAll(definition, count, name?) {
  const createTab = tabsOf({ ...definition, calls: { ping() {}, ...definition.calls } }, name);
  const tabs = [];
  while (tabs.length < count) await tabs[tabs.push(createTab()) - 1].calls.ping();
  return Object.assign(tabs, { createTab });
}

export function openChannel(name) {
  const channel = new BroadcastChannel(name);
  const received = [];
  channel.onmessage = ({ data }) => received.push(data);
  own(() => channel.close());
  return { post: (data) => channel.postMessage(data), received };
}

export async function holdLock(name) {
  const [granted, released] = [deferred(), deferred()];
  own(released.resolve);
  // It rejects if a tab steals the lock.
  navigator.locks.request(name, () => (granted.resolve(), released.promise)).catch(() => {});
  await granted.promise;
}

export const eventually = (read) => expect.poll(read, { interval: 5 });

export const rejectionOf = (promise) =>
  promise.then(
    () => expect.unreachable('The promise resolved'),
    (error) => error,
  );
