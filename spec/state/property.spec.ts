import { EventCycleError, Property } from 'belfry';
import { describe, expect, it } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

describe('Property', () => {
  it('gives the current value, then each change that is not equal', () => {
    const property = own(new Property(NaN));
    const logs = [property, property.changes].map(logOf);
    for (const value of [NaN, 1, 1]) property.value = value;
    expect(logs).toEqual([[NaN, 1], [{ value: 1, previous: NaN }]]);

    const word = new Property('a', { equals: (a, b) => a.toLowerCase() === b.toLowerCase() });
    word.value = 'A';
    expect(word.value).toBe('a');
  });

  it('shows all subscribers 1, 2 when one sets 2 while handling 1', () => {
    const property = own(new Property(0));
    const first = [];
    property.subscribe((n) => {
      if (n === 1) property.value = 2;
      first.push(n);
    });
    const second = logOf(property);
    property.value = 1;
    expect([first, second]).toEqual([
      [0, 1, 2],
      [0, 1, 2],
    ]);
  });

  it('queues a change made while the current value is being given', () => {
    const property = own(new Property(-1));
    const seen = [];
    property.subscribe((n) => {
      if (n < 0) property.value = 0;
      seen.push(n);
    });
    expect(seen).toEqual([-1, 0]);
  });

  it('gives one who comes in mid-change the current value, once', () => {
    const property = own(new Property(0));
    let late;
    property.changes.subscribe(({ value }) => {
      if (value !== 1) return;
      property.value = 2;
      property.value = 3;
      late = [property, property.changes].map(logOf);
    });
    property.value = 1;
    expect(late).toEqual([[3], []]);
  });

  it('reports a handler that throws, and a cycle', async () => {
    const property = own(new Property(0, { name: 'count' }));
    const failing = property.subscribe(throwing('failed'));
    property.value = 1;
    failing.dispose();
    property.subscribe(() => property.value++);
    expect(await takeReports()).toEqual([
      'failed',
      'failed',
      new EventCycleError("Event cycle: the queue of 'count' keeps feeding itself"),
    ]);
  });

  it('has a view that cannot be set or disposed, and completes on disposal', () => {
    const property = new Property(1);
    const view = property.asReadonly();
    const log = logOf(view);
    expect(() => (view.value = 5)).toThrow(TypeError);
    property.value = 2;
    property[Symbol.dispose]();
    property.value = 3;
    expect([log, logOf(property), view.value, 'dispose' in view]).toEqual([[1, 2, 'complete'], ['complete'], 3, false]);
    expect(() => new Property(0, { equals: true })).toThrow(/^options.equals must be a function/);
  });
});

it('is set through set, and tells values and changes in order of subscription', () => {
  const property = own(new Property(0));
  const calls = [];
  property.changes.subscribe(({ value, previous }) => calls.push(`${previous} to ${value}`));
  property.subscribe((value) => calls.push(value));
  property.changes.subscribe(({ value }) => calls.push(`now ${value}`));
  property.set(1);
  expect([calls, property.value]).toEqual([[0, '0 to 1', 1, 'now 1'], 1]);
});
