import { expect, it } from 'vitest';
import { Inspection } from '../../../src/debug/inspector/inspection';
import { watch } from '../../../src/debug/tracker/recorder';
import { createEmitter, own } from '../../support/helpers';

it('marks only the event that gains, where one line subscribes to several', () => {
  const inspection = new Inspection();
  own(watch(inspection));
  const [steady, leaking] = ['steady', 'leaking'].map((name) => createEmitter({ name }));
  const listen = ({ event }) => event.subscribe();
  listen(steady);
  for (let n = 0; n < 4; n++) {
    listen(leaking);
    inspection.refresh();
  }
  expect(inspection.refresh().events.map(({ name, growing }) => [name, growing])).toEqual([
    ['steady', false],
    ['leaking', true],
  ]);
});
