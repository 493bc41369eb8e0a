import { describe } from 'vitest';
import { calls } from './calls';
import { connecting } from './connecting';
import { events } from './events';
import { joining } from './joining';
import { order } from './order';
import { topics } from './topics';

export { retrying } from './connecting';
export { cuts } from './cuts';
export { faults } from './faults';
export { limits } from './limits';
export { logins } from './logins';

/** What a hub does on either server, however its client is configured. */
export function common(setup) {
  for (const scenarios of [connecting, events, calls, order, topics, joining])
    describe(scenarios.name, () => scenarios(setup));
}
