import { batch, derive, EventCycleError, ObservableList, Property } from 'belfry';
import { BehaviorSubject, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { watchFailure } from '../../src/state/value-source';
import { collectGarbage, logOf, own, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

describe('derive with get', () => {
  it('lets a condition guard a source that would throw', () => {
    const user = new Property({ name: 'Ada' });
    const name = derive(user, ({ name }) => name);
    const log = logOf(derive((get) => (get(user) ? get(name) : 'guest')));
    user.set(null);
    user.set({ name: 'Bo' });
    expect(log).toEqual(['Ada', 'guest', 'Bo']);
  });

  it('depends only on what get read in the last run', () => {
    const [useA, a, b, untracked] = [new Property(true), new BehaviorSubject(1), new Property(10), new Property(0)];
    const compute = vi.fn((get) => get(get(useA) ? a : b) + untracked.value);
    const log = logOf(derive(compute));
    b.set(20);
    untracked.set(100);
    const wasObserved = a.observed;
    useA.set(false);
    a.next(2);
    b.set(30);
    expect([log, compute.mock.calls.length, wasObserved, a.observed]).toEqual([[1, 120, 130], 3, true, false]);
  });

  it("follows the properties inside a list's items", () => {
    const [first, second] = [new Property(1), new Property(2)];
    const list = new ObservableList([first]);
    const log = logOf(derive((get) => get(list.items).reduce((sum, item) => sum + get(item), 0)));
    first.set(5);
    list.push(second);
    list.shift();
    first.set(6);
    second.set(3);
    expect(log).toEqual([1, 5, 7, 2, 3]);
  });

  it('stays subscribed to a subject that it reaches by another way', () => {
    const subject = new BehaviorSubject(1);
    const subscribe = vi.spyOn(subject, 'subscribe');
    const ways = [derive(subject, String), derive(subject, Number)];
    const index = new Property(0);
    const log = logOf(derive((get) => get(ways[get(index)])));
    index.set(1);
    subject.next(2);
    expect([log, subscribe.mock.calls.length]).toEqual([['1', 1, 2], 1]);
  });

  it("can catch a source's error, and reports an uncaught one once", async () => {
    const text = new Property('1');
    const parsed = derive(text, (text) => (text === 'bad' ? throwing('failed')() : Number(text)));
    const caught = logOf(derive((get) => (get(text) === 'bad' ? thrownBy(() => get(parsed)) : get(parsed))));
    const uncaught = [1, 2].map((factor) => logOf(derive((get) => get(parsed) * factor)));
    text.set('bad');
    text.set('2');
    expect([caught, uncaught.join(' '), await takeReports()]).toEqual([[1, 'failed', 2], '1,2 2,4', ['failed']]);
  });

  it('completes once the sources of its last run have', () => {
    const [useA, a, b] = [new Property(true), new Property(1), new Property(2)];
    const log = logOf(derive((get) => get(get(useA) ? a : b)));
    a.dispose();
    useA.set(false);
    useA.dispose();
    b.set(3);
    b.dispose();
    expect([log, logOf(derive(() => 'constant'))]).toEqual([[1, 2, 3, 'complete'], ['constant']]);
  });

  it('names a cycle, and recovers when a condition breaks it', async () => {
    const isCyclic = new Property(false);
    const a = derive((get) => (get(isCyclic) ? get(b) : 1));
    const b = derive((get) => get(a) + 1);
    const log = logOf(b);
    isCyclic.set(true);
    for (const property of [a, b]) expect(() => property.value).toThrow('must not read that property');
    isCyclic.set(false);
    expect([a.value, b.value, log, (await takeReports()).length]).toEqual([1, 2, [2], 1]);
  });

  it('takes options, and refuses wrong arguments and a late get', async () => {
    const n = new Property(1);
    const log = logOf(derive((get) => get(n), { equals: (a, b) => a % 2 === b % 2 }));
    n.set(3);
    n.set(4);
    expect(log).toEqual([1, 4]);
    expect(() => derive(String, { equal: Object.is })).toThrow(/^A key of options must be equals or name/);
    expect(() => derive((get) => get(new Subject())).value).toThrow(/^The argument of get must be a Property or/);
    await expect(derive(async (get) => get(await n)).value).rejects.toThrow('after its compute has returned');
  });

  it('is collected without disposal, whether or not it had a subscriber', async () => {
    const source = new Property(1);
    const refs = [false, true].map((subscribes) => {
      const compute = (get) => get(source);
      const inner = derive(compute);
      const outer = derive((get) => get(inner));
      const subscriptions = subscribes ? [outer.subscribe(), inner.subscribe()] : [];
      source.set(outer.value + 1);
      for (const subscription of subscriptions) subscription.dispose();
      return new WeakRef(compute);
    });
    await collectGarbage();
    expect([refs.map((ref) => ref.deref()), source.value]).toEqual([[undefined, undefined], 3]);
  });
});

describe('a large graph', () => {
  it('may be a chain of 20,000', () => {
    const first = new Property(0);
    let last = first;
    for (let n = 0; n < 20_000; n++) last = derive(last, (value) => value + 1);
    const values = [last.value];
    const subscription = last.subscribe((value) => values.push(value));
    first.set(1);
    subscription.dispose();
    first.set(2);
    expect([...values, last.value]).toEqual([20_000, 20_000, 20_001, 20_002]);
  });

  it('may be a chain of 2,000 with get, and recovers from one that overflows the stack', () => {
    const first = new Property(0);
    const chain = [first];
    for (let n = 0; n < 20_000; n++) chain.push(derive((get) => get(chain[n]) + 1));
    expect(chain[2000].value).toBe(2000);
    expect(() => chain.at(-1).value).toThrow(RangeError);
    first.set(1);
    expect(chain.filter((link, index) => link.value !== index + 1)).toEqual([]);
  });

  it('computes each row and their total once for a write, and nothing for a read', () => {
    let runs = 0;
    const cells = Array.from({ length: 1000 }, () => new Property(1));
    const total = derive(cells, (...values) => (runs++, values.reduce((a, b) => a + b)));
    const logs = cells.map((cell) => logOf(derive([cell, total], (value, sum) => (runs++, sum - value))));
    runs = 0;
    cells[0].set(2);
    expect([total.value, runs, logs[0], logs[999]]).toEqual([1001, 1001, [999], [999, 1000]]);
  });

  it('is no cycle when each of many handlers writes to another graph', () => {
    const source = new Property(0);
    const logs = Array.from({ length: 300 }, () => {
      const copy = new Property(0);
      own(derive(source, Number).subscribe((value) => batch(() => copy.set(value))));
      return logOf(derive(copy, Number));
    });
    source.set(1);
    expect(new Set(logs.map(String))).toEqual(new Set(['0,1']));
  });
});

describe('a derived property', () => {
  it("is current for a subject's earlier subscriber", () => {
    const subject = new BehaviorSubject(1);
    const double = derive(derive(subject, Number), (n) => n * 2);
    const seen = [];
    own(subject.subscribe(() => seen.push(double.value)));
    own(double.subscribe());
    subject.next(2);
    expect(seen).toEqual([2, 4]);
  });

  it("takes its turn among its source's subscribers", () => {
    const source = new Property(0);
    const calls = [];
    own(source.changes.subscribe(() => calls.push('before')));
    own(derive(source, String).changes.subscribe(() => calls.push('derived')));
    own(source.changes.subscribe(() => calls.push('after')));
    source.set(1);
    expect(calls).toEqual(['before', 'derived', 'after']);
  });

  it('notifies nobody of the completion of a source that counts every write as a change', () => {
    const [a, b] = [new Property([], { equals: () => false }), new Property(0)];
    const log = logOf(derive([a, b], () => ({})));
    a.dispose();
    expect(log).toEqual([{}]);
  });

  it('settles when compute writes to a source, and reports it as a cycle if that never ends', async () => {
    const [n, limit] = [new Property(0), new Property(3)];
    const counted = derive([n, limit], (value, limit) => (value < limit && n.set(value + 1), value));
    const log = logOf(counted);
    expect([log.at(-1), counted.value]).toEqual([3, 3]);
    limit.set(Infinity);
    limit.set(0);
    expect([log.at(-1), await takeReports()]).toEqual([n.value, [expect.any(EventCycleError)]]);
  });

  it('lets a framework binding notice when it starts and stops throwing', async () => {
    const n = new Property(1);
    const checked = derive(n, (value) => (value < 0 ? throwing(value)() : value));
    const log = logOf(checked);
    const stop = watchFailure(checked, () => log.push(n.value < 0 ? `throws ${n.value}` : 'recovered'));
    for (const value of [2, -1, -2, 2, 3]) n.set(value);
    stop();
    n.set(-3);
    expect(log).toEqual([1, 2, 'throws -1', 'throws -2', 'recovered', 3]);
    expect([await takeReports(), watchFailure(n, String)]).toEqual([[-1, -2, -3], undefined]);
  });
});
