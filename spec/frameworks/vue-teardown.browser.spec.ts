import { useScope, useSubscribe } from 'belfry/vue';
import { expect, it } from 'vitest';
import { createEmitter, throwing } from '../support/helpers';
import { mount } from './vue-support';

it('ends the later subscriptions when a teardown of useScope throws', () => {
  const emitter = createEmitter();
  const { unmount, errors } = mount({
    setup() {
      useScope().add(throwing('teardown'));
      useSubscribe(emitter.event, () => {});
      return () => null;
    },
  });
  unmount();
  expect([emitter.observed, errors]).toEqual([false, ['teardown']]);
});
