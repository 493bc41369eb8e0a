import { derive, Property } from 'belfry';
import { useValue } from 'belfry/vue';
import { expect, it } from 'vitest';
import { h, nextTick } from 'vue';
import { takeReports } from '../support/reports';
import { mount } from './vue-support';

it.each([
  ['stays', 1],
  ['is removed by the same change', 0],
])("passes on a derived property's error if its component %s: %i times", async (fate, count) => {
  const user = new Property({ name: 'Ada' });
  const Name = {
    setup() {
      const name = useValue(derive(user, ({ name }) => name));
      return () => name.value;
    },
  };
  const { errors } = mount({
    setup() {
      const shown = useValue(user);
      return () => (shown.value || fate === 'stays' ? h(Name) : 'Log in');
    },
  });

  user.set(null);
  await nextTick();
  expect([errors.length, (await takeReports()).length]).toEqual([count, 1]);
});
