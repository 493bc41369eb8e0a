import { shareAcrossTabs } from 'belfry/tabs';
import { expect } from 'vitest';
import { own } from '../support/helpers';

export const uniqueName = () => `test-${Math.random()}`;

/** Returns a function that makes one more participant. Several in one page behave as several tabs do. */
export function tabsOf(definition, name = uniqueName()) {
  return (overrides = {}) => own(shareAcrossTabs(name, { open: () => ({}), ...definition, ...overrides }));
}

export const eventually = (read) => expect.poll(read, { interval: 5 });

export const rejectionOf = (promise) =>
  promise.then(
    () => expect.unreachable('The promise resolved'),
    (error) => error,
  );
