import { batch, derive, EventCycleError, ObservableList, Property } from 'belfry';
import fc from 'fast-check';
import { BehaviorSubject, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collectGarbage, logOf, own, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

const createProperty = (value, options?) => own(new Property(value, options));
const sum = (...values) => values.reduce((a, b) => a + b, 0);

describe('derive', () => {
  it('is current at every read, and computes only after an input has changed', () => {
    const [a, b] = [createProperty(1), new BehaviorSubject(2)];
    const compute = vi.fn(sum);
    const total = derive([a.asReadonly(), b], compute);
    expect(compute).not.toHaveBeenCalled();
    const values = [total.value, total.value];
    a.set(5);
    a.set(1);
    values.push(total.value);
    b.next(3);
    expect([...values, total.value, compute.mock.calls.join(' ')]).toEqual([3, 3, 3, 4, '1,2 1,3']);
  });

  it('tells once of a diamond, with no mix of old and new', () => {
    const a = createProperty(1);
    const pair = derive([derive(a, (n) => n * 10), a], (tens, n) => `${tens} ${n}`);
    const logs = [pair, pair.changes].map(logOf);
    a.set(2);
    expect(logs).toEqual([['10 1', '20 2'], [{ value: '20 2', previous: '10 1' }]]);
  });

  it('listens only while it has subscribers, and is collected without disposal', async () => {
    const subject = new BehaviorSubject(1);
    const property = createProperty(1);
    const ref = (() => {
      const total = derive([derive(subject, String), subject, property], sum);
      const observed = [subject.observed];
      const subscription = total.subscribe();
      observed.push(subject.observers.length);
      subscription.dispose();
      expect([...observed, subject.observed]).toEqual([false, 1, false]);
      return new WeakRef(total.changes);
    })();
    await collectGarbage();
    expect(ref.deref()).toBeUndefined();
  });

  it('keeps its value while equals holds, and follows an input that counts every set as a change', () => {
    const items = createProperty([1], { equals: () => false });
    const parity = derive(items, ({ length }) => ({ odd: length % 2 }), { equals: (a, b) => a.odd === b.odd });
    const log = logOf(parity);
    for (const added of [[2, 3], [4]]) items.set((items.value.push(...added), items.value));
    expect(log).toEqual([{ odd: 1 }, { odd: 0 }]);
    expect(parity.value).toBe(log[1]);
  });

  it('gives one who comes before it has been told of a change that value once', () => {
    const a = createProperty(1);
    const double = derive(a, (n) => n * 2);
    let late;
    a.changes.subscribe(() => (late ??= [double, double.changes].map(logOf)));
    const early = logOf(double);
    a.set(2);
    expect([early, late]).toEqual([
      [2, 4],
      [[4], []],
    ]);
  });

  it('queues a change that its own handler causes, and ends a cycle', async () => {
    const [a, b] = [createProperty(0, { name: 'a' }), createProperty(0)];
    const total = derive([a, b], sum);
    const seen = [];
    const first = total.subscribe((n) => [n === 1 && b.set(1), seen.push(n)]);
    const second = logOf(total);
    a.set(1);
    first.dispose();
    expect([seen, second]).toEqual([
      [0, 1, 2],
      [0, 1, 2],
    ]);
    const looping = total.changes.subscribe(() => a.value++);
    a.value++;
    looping.dispose();
    expect(await takeReports()).toEqual([expect.any(EventCycleError)]);
  });

  it('throws what compute throws, reports it once, and lives on', async () => {
    const text = createProperty('1');
    const parsed = derive(text, (text) => (text === 'bad' ? throwing('failed')() : Number(text)));
    const logs = [parsed, derive([parsed, parsed], sum)].map(logOf);
    text.set('bad');
    logs.push(logOf(parsed));
    expect(thrownBy(() => parsed.value)).toBe('failed');
    text.set('1.0');
    text.set('2');
    expect([logs.join(' '), await takeReports()]).toEqual(['1,2 2,4 1,2', ['failed']]);
  });

  it('names a compute that reads its own value', () => {
    const self = derive(createProperty(1), () => self.value);
    expect(() => self.value).toThrow('must not read that property');
  });

  it('completes once all its sources have ended, and reports the error of a subject', async () => {
    const [a, subject] = [createProperty(1), new BehaviorSubject(1)];
    const logs = [derive(a, String), derive([a, subject], sum)].map(logOf);
    a.dispose();
    subject.next(2);
    subject.error('failed');
    logs.push(logOf(derive(a, String)));
    expect([logs.join(' '), await takeReports()]).toEqual(['1,complete 2,3,complete complete', ['failed']]);
  });

  it('takes a chain deeper than the limit on nested raises, and a ladder of diamonds', () => {
    const a = createProperty(0);
    let last = a;
    for (let n = 0; n < 500; n++) last = derive([last, last], (left) => left + 1);
    const log = logOf(last);
    a.set(1);
    expect(log).toEqual([500, 501]);
  });

  it.each([
    [() => derive(new Subject(), String), /^source must be a Property or a BehaviorSubject, not this Subject$/],
    [() => derive([new Property(1), { value: 1 }], String), /^sources\[1] must be a Property/],
    [() => derive(new Property(1)), /^compute must be a function/],
    [() => derive([], String, { equal: Object.is }), /^A key of options must be equals or name/],
  ])('refuses a wrong argument: %s', (call, message) => {
    expect(call).toThrow(message);
  });
});

describe('the items of a list', () => {
  it('are the same array until the list changes, and current inside a handler', () => {
    const list = own(new ObservableList([1]));
    const before = list.items.value;
    list.changing.subscribe(({ added }) => added[0] !== 'vetoed');
    const inside = [];
    list.changed.subscribe(() => inside.push(list.items.value));
    const logs = [list.items, derive(list.items, ({ length }) => length)].map(logOf);
    list.push('vetoed');
    expect(list.items.value).toBe(before);
    list.push(2);
    list.dispose();
    list.push(3);
    expect([logs, inside, list.items.value]).toEqual([
      [
        [[1], [1, 2], 'complete'],
        [1, 2, 'complete'],
      ],
      [[1, 2]],
      [1, 2, 3],
    ]);
    expect(() => before.push(0)).toThrow(TypeError);
  });
});

describe('the order of notifications', () => {
  it.each(['the source', 'a derived property'])(
    'lets a handler of %s close a page before that page computes',
    async (kind) => {
      const user = createProperty({ name: 'Ada' });
      const isLoading = createProperty(true);
      const same = derive(user, (user) => user);
      logOf(same);
      logOf(derive(isLoading, String));
      own(user.subscribe((user) => isLoading.set(!!user)));
      const guard = kind === 'the source' ? user : derive(user, Boolean);
      own(guard.subscribe((isThere) => isThere || page.dispose()));
      const names = [];
      const page = derive(same, ({ name }) => name).subscribe((name) => names.push(name));

      user.set(null);
      expect([names, await takeReports()]).toEqual([['Ada'], []]);
    },
  );

  it('is the order of subscribing, for any mix of handlers and derived properties', () => {
    const steps = fc.array(fc.record({ parent: fc.nat(), derives: fc.boolean(), subscribes: fc.boolean() }));
    fc.assert(
      fc.property(steps, fc.boolean(), (steps, isList) => {
        const source = own(isList ? new ObservableList() : new Property(0));
        const nodes = [isList ? source.items : source];
        const [subscribed, notified] = [[], []];
        steps.forEach(({ parent, derives, subscribes }, index) => {
          const node = derives && derive(nodes[parent % nodes.length], (value) => [value]);
          if (node) nodes.push(node);
          if (!subscribes) return;
          subscribed.push(index);
          own((node || source)[node || !isList ? 'changes' : 'changed'].subscribe(() => notified.push(index)));
        });
        if (isList) source.push(1);
        else source.set(1);
        expect(notified).toEqual(subscribed);
      }),
      { seed: 1 },
    );
  });

  it('puts the handlers of all properties of a batch before the derived properties', () => {
    const [route, user] = [createProperty('home'), createProperty({ name: 'Ada' })];
    logOf(derive(route, String));
    own(user.subscribe((user) => user || page.dispose()));
    const compute = vi.fn((user) => user?.name);
    const page = derive(user, compute).subscribe();
    batch(() => [route.set('login'), user.set(null)]);
    expect(compute).toHaveBeenCalledOnce();
  });

  it('notifies of what a handler writes to a property that its batch still holds', () => {
    const [first, second] = [createProperty(0), createProperty(0)];
    own(first.changes.subscribe(() => second.set(2)));
    const log = batch(() => (first.set(1), second.set(1), logOf(derive(second, String))));
    expect(log).toEqual(['1', '2']);
  });

  it('puts handlers with a priority around the derived properties', () => {
    const source = createProperty(0);
    const log = [];
    own(source.changes.withPriority(-1).subscribe(() => log.push('low')));
    own(derive(source, String).changes.subscribe(() => log.push('derived')));
    own(source.changes.withPriority(1).subscribe(() => log.push('high')));
    source.set(1);
    expect(log).toEqual(['high', 'derived', 'low']);
  });

  it("doesn't show a value that an earlier handler has corrected", () => {
    const source = createProperty(0);
    logOf(derive(source, String));
    own(source.subscribe((value) => value > 10 && source.set(10)));
    const doubled = logOf(derive(source, (value) => 2 * value));
    source.set(99);
    expect(doubled).toEqual([0, 20]);
  });
});

it("doesn't start a stopped cycle again for a write to another source", async () => {
  const [looping, other] = [createProperty(0), createProperty(0)];
  own(derive(looping, Number).subscribe((value) => value && looping.value++));
  const log = logOf(derive(other, String));
  looping.set(1);
  expect(await takeReports()).toEqual([expect.any(EventCycleError)]);
  const reached = looping.value;
  other.set(1);
  expect([looping.value, log]).toEqual([reached, ['0', '1']]);
});

it('computes again after an item was edited, removed and put back', () => {
  const row = { quantity: 1 };
  const cart = own(new ObservableList([row]));
  const total = derive(cart.items, ([first]) => first.quantity);
  expect(total.value).toBe(1);
  row.quantity = 5;
  cart.insert(0, cart.removeAt(0));
  expect(total.value).toBe(5);
});
