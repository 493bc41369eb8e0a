import { queryObjects } from 'node:v8';
import { fakeHub } from 'belfry/testing';
import { expect, it, vi } from 'vitest';
import { HubEvent } from '../../src/socket/hub/hub-event';
import { logOf, own } from '../support/helpers';

function create() {
  const fake = fakeHub();
  own(fake.hub);
  return fake;
}

it('keeps nothing of an event that is no longer used', () => {
  const { hub } = create();
  hub.open();
  const before = queryObjects(HubEvent, { format: 'count' });
  for (let index = 0; index < 100; index++) {
    hub.event(`unused ${index}`);
    hub.event(`event ${index}`).subscribe().dispose();
    hub.handle(`call ${index}`, () => {}).dispose();
  }
  expect(queryObjects(HubEvent, { format: 'count' }) - before).toBeLessThan(2);
});

it('has one list of subscribers for a name, also for a stream that was kept while it had none', () => {
  const { hub, emit } = create();
  const kept = hub.event('tick');
  const log = [];
  const removed = () => log.push('removed');
  kept.subscribe().dispose();
  kept.subscribe(() => log.push('replaced'), { key: 'view' });
  hub.event('tick').subscribe(() => log.push('view'), { key: 'view' });
  kept.withPriority(1).subscribe(() => log.push('first'));
  kept.subscribe(removed);
  expect([hub.event('tick').off(removed), hub.event('other').off(removed)]).toEqual([true, false]);
  emit('tick');
  expect(log).toEqual(['first', 'view']);
});

it('calls a handler that the last subscriber adds as it leaves', () => {
  const { hub, emit } = create();
  const handler = vi.fn();
  const subscription = hub.event('ask').subscribe(() => {
    subscription.dispose();
    hub.handle('ask', handler);
  });
  emit('ask', 1);
  expect(handler.mock.calls).toEqual([[1]]);
});

it('ends a handler and a subscriber that come after disposal', () => {
  const { hub } = create();
  hub.dispose();
  expect([hub.handle('ask', () => {}).closed, logOf(hub.event('ask'))]).toEqual([true, ['complete']]);
});
