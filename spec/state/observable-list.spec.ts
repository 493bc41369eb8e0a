import { ObservableList } from 'belfry';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';

/** Each operation as a splice of a plain array: [arguments, index, count to remove, items to add]. */
const SPLICES = {
  push: (array, _, items) => [items, array.length, 0, items],
  shift: () => [[], 0, 1, []],
  insert: (array, n, items) => [[n % (array.length + 1), ...items], n % (array.length + 1), 0, items],
  removeAt: (array, n) => array.length && [[n % array.length], n % array.length, 1, []],
  set: (array, n) => array.length && [[n % array.length, `set ${n}`], n % array.length, 1, [`set ${n}`]],
  clear: (array) => [[], 0, array.length, []],
};

describe('ObservableList', () => {
  it('is an array in JSON', () => {
    expect(JSON.stringify({ list: new ObservableList([1, 2]) })).toBe('{"list":[1,2]}');
  });

  it('agrees with a plain array, in content, results and events', () => {
    const operation = fc.tuple(
      fc.constantFrom('push', 'push', 'shift', ...Object.keys(SPLICES)),
      fc.nat(),
      fc.array(fc.nat(), { maxLength: 3 }),
      fc.nat(4),
    );
    const property = fc.property(
      fc.array(fc.nat()),
      fc.array(operation, { maxLength: 60, size: 'max' }),
      (initial, operations) => {
        using list = new ObservableList(initial);
        const [array, expected, log] = [[...initial], [], []];
        let allowed;
        list.changing.subscribe((change) => log.push(['changing', change, [...list]]) && allowed);
        list.changed.subscribe((change) => log.push(['changed', change, [...list]]));

        for (const [name, n, items, vote] of operations) {
          const [args, index, count, added] = SPLICES[name](array, n, items) || [];
          if (!args || (name === 'set' && array[index] === added[0])) continue;
          const change = { index, added, removed: array.slice(index, index + count) };
          const isChange = added.length + change.removed.length > 0;
          allowed = vote > 0;
          if (isChange) expected.push(['changing', change, [...array]]);
          if (isChange && allowed)
            expected.push(['changed', change, array.splice(index, count, ...added) && [...array]]);
          const result = ['shift', 'removeAt'].includes(name)
            ? allowed
              ? change.removed[0]
              : undefined
            : allowed || !isChange;

          expect(list[name](...args)).toBe(result);
          expect([list.length, list.at(n % 9), list.at(-(n % 9))]).toEqual([
            array.length,
            array.at(n % 9),
            array.at(-(n % 9)),
          ]);
        }
        expect(log).toEqual(expected);
      },
    );
    fc.assert(property, { seed: 20261221, numRuns: 200 });
  });

  it('keeps a mirror right when a handler of changed changes the list', () => {
    const list = own(new ObservableList());
    const mirror = [];
    list.changed.subscribe(() => list.length > 2 && list.shift());
    list.changed.subscribe(({ index, added, removed }) => mirror.splice(index, removed.length, ...added));
    list.push(1, 2, 3, 4);
    expect([mirror, [...list]]).toEqual([
      [3, 4],
      [3, 4],
    ]);
  });

  it('stays as it was when a handler of changing throws or changes the list', () => {
    const list = own(new ObservableList([1]));
    for (const [handler, message] of [
      [throwing(new Error('failed')), 'failed'],
      [() => list.clear(), "Use 'changed'"],
    ]) {
      using subscription = list.changing.subscribe(handler);
      expect(() => list.push(2)).toThrow(message);
      expect(subscription.closed).toBe(false);
    }
    expect([list.push(3), [...list]]).toEqual([true, [1, 3]]);
  });

  it('serves as a queue of 200,000', () => {
    const list = new ObservableList(Array(200_000).keys());
    let inOrder = 0;
    while (list.length) if (list.shift() === inOrder) inOrder++;
    expect(inOrder).toBe(200_000);
  });

  it('completes both events on disposal, and refuses wrong arguments', () => {
    const list = new ObservableList([1]);
    const logs = [list.changing, list.changed].map(logOf);
    list.set(0, 1);
    list.dispose();
    expect(logs).toEqual([['complete'], ['complete']]);
    for (const call of [() => list.removeAt(1), () => list.insert(2, 0), () => list.set(-1, 0), () => list.at(0.5)])
      expect(call).toThrow(RangeError);
    expect(() => own(new ObservableList()).removeAt(0)).toThrow('index must be in the list, which is empty, not 0');
    expect(() => new ObservableList(5)).toThrow(/^items must be iterable/);
  });
});

it('tells a late subscriber of no change that its copy of the list has already', () => {
  const list = own(new ObservableList());
  let copy;
  list.changed.subscribe(({ added }) => {
    if (added[0] !== 'a') return;
    list.push('x');
    copy = [...list];
    list.changed.withPriority(1).subscribe(({ index, added, removed }) => copy.splice(index, removed.length, ...added));
    list.push('y');
  });
  list.push('a');
  expect(copy).toEqual(['a', 'x', 'y']);
});
