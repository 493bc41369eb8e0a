import { derive, ObservableList } from 'belfry';
import { describe, expect, it } from 'vitest';
import { logOf, own } from '../support/helpers';

describe('list.replace', () => {
  it('is one proposed change, a removal and an addition, and one new array', () => {
    const list = new ObservableList([1, 2]);
    const lengths = [];
    own(list.changed.subscribe(() => lengths.push(list.length)));
    const [changing, changed, ...values] = [list.changing, list.changed, list.items, derive(list.items, String)].map(
      logOf,
    );
    expect(list.replace(new Set([3, 4, 5]))).toBe(true);
    expect(changing).toEqual([{ index: 0, removed: [1, 2], added: [3, 4, 5] }]);
    expect(changed).toEqual([
      { index: 0, removed: [1, 2], added: [] },
      { index: 0, removed: [], added: [3, 4, 5] },
    ]);
    expect([...values.map((log) => log.join(' ')), lengths]).toEqual(['1,2 3,4,5', '1,2 3,4,5', [3, 3]]);
  });

  it('is vetoed whole, and raises nothing for the same items', () => {
    const list = new ObservableList([1, 2]);
    own(list.changing.subscribe(({ added }) => !added.includes(0)));
    const log = logOf(list.changed);
    expect([list.replace([3, 0]), list.replace(list), [...list], log]).toEqual([false, true, [1, 2], []]);
    expect(() => list.replace(5)).toThrow(/^items must be iterable/);
  });

  it('keeps a mirror right, from and to empty, and when a handler changes the list', () => {
    const list = new ObservableList();
    const mirror = [];
    own(list.changed.subscribe(({ removed }) => removed[0] === 1 && list.push('more')));
    own(list.changed.subscribe(({ index, added, removed }) => mirror.splice(index, removed.length, ...added)));
    const states = [[1], [2, 3], []].map((items) => list.replace(items) && `${[...list]} = ${mirror}`);
    expect(states).toEqual(['1 = 1', '2,3,more = 2,3,more', ' = ']);
  });

  it('takes more items than a call has room for, and is refused in a handler of changing', () => {
    const list = new ObservableList([0]);
    list.replace(Array(300_000).keys());
    own(list.changing.subscribe(() => list.replace(list)));
    expect(() => list.push(1)).toThrow("Use 'changed'");
    expect(list.length).toBe(300_000);
  });
});
