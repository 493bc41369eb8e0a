import { derive, Property } from 'belfry';
import { expect, it } from 'vitest';
import { createActivation } from '../../src/emitter/activation';
import { ReadonlyProperty } from '../../src/state/readonly-property';
import { StoredCell } from '../../src/state/stored-cell';
import { logOf } from '../support/helpers';

/** A property that works only while it has subscribers, as a live value does. */
function createLazy(calls) {
  const cell = new StoredCell('idle', Object.is, undefined);
  const start = () => {
    calls.push('start');
    cell.set('working');
    return () => [calls.push('stop'), cell.set('idle')];
  };
  cell.features.activation = createActivation(start, () => cell.size > 0);
  return new ReadonlyProperty(cell);
}

it('activates a source from the first subscriber of its derived properties to the last', () => {
  const calls = [];
  const inner = derive(createLazy(calls), String);
  const outer = derive(inner, String);
  calls.push(outer.value);
  const subscriptions = [outer, inner].map((property) => property.subscribe((value) => calls.push(value)));
  for (const subscription of subscriptions) void [calls.push('leave'), subscription.dispose()];
  expect([...calls, outer.value]).toEqual(['idle', 'start', 'working', 'working', 'leave', 'leave', 'stop', 'idle']);
});

it('activates a source only while get reads it', () => {
  const calls = [];
  const [isShown, lazy] = [new Property(false), createLazy(calls)];
  const log = logOf(derive((get) => (get(isShown) ? get(lazy) : 'hidden')));
  isShown.set(true);
  isShown.set(false);
  expect([calls, log]).toEqual([
    ['start', 'stop'],
    ['hidden', 'working', 'hidden'],
  ]);
});
