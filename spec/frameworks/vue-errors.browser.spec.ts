import { derive, Property } from 'belfry';
import { useValue } from 'belfry/vue';
import { expect, it } from 'vitest';
import { createApp, h, nextTick } from 'vue';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';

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
  const app = createApp({
    setup() {
      const shown = useValue(user);
      return () => (shown.value || fate === 'stays' ? h(Name) : 'Log in');
    },
  });
  const errors = [];
  app.config.errorHandler = (error) => errors.push(error);
  app.mount(createContainer());
  own(() => app.unmount());

  user.set(null);
  await nextTick();
  expect([errors.length, (await takeReports()).length]).toEqual([count, 1]);
});
