import { batch, derive, EventCycleError, ObservableList, Property } from 'belfry';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { logOf, own, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

describe('batch', () => {
  it('shows no total that never existed', () => {
    const [from, to] = [new Property(100), new Property(0)];
    const logs = [derive([from, to], (a, b) => a + b), from, to.changes].map(logOf);
    batch(() => {
      from.value -= 30;
      to.value += 10;
      to.value += 20;
    });
    expect(logs).toEqual([[100], [100, 70], [{ value: 30, previous: 0 }]]);
  });

  it('returns the result, is current for readers, and notifies at the end of the outermost batch', () => {
    const n = new Property(1);
    const double = derive(n, (value) => value * 2);
    const log = logOf(double);
    const result = batch(() => {
      batch(() => n.set(2));
      const inside = [n.value, double.value, log.length];
      n.set(3);
      return inside;
    });
    expect([result, log]).toEqual([
      [2, 4, 1],
      [2, 6],
    ]);
    expect(() => batch()).toThrow(/^action must be a function/);
  });

  it('notifies if the action throws, and reports an error of a handler or of equals', async () => {
    const a = new Property(0, { equals: (x, y) => (y - x === 2 ? throwing('equals')() : x === y) });
    const b = new Property(0);
    own(b.changes.subscribe(throwing('handler')));
    const log = logOf(b);
    const error = thrownBy(() => batch(() => [a.set(1), a.set(2), b.set(1), throwing('action')()]));
    b.set(2);
    expect([error, log, await takeReports()]).toEqual(['action', [0, 1, 2], ['equals', 'handler', 'handler']]);
  });

  it.each([false, true])('notifies nobody of a value that was set back (read in between: %s)', (reads) => {
    const [n, subject, list] = [new Property(1), new BehaviorSubject(1), new ObservableList([1])];
    const sources = [n, derive(n, String), derive(subject, String), list.items, derive(list.items, String)];
    const logs = sources.map(logOf);
    const setAll = (value) => [n.set(value), subject.next(value), list.set(0, value)];
    batch(() => {
      setAll(2);
      if (reads) expect(sources.map(({ value }) => String(value))).toEqual(['2', '2', '2', '2', '2']);
      setAll(1);
    });
    setAll(3);
    expect(logs.map(String)).toEqual(['1,3', '1,3', '1,3', '1,3', '1,3']);
  });

  it.each([
    [2, '1,2', '2'],
    [1, '1', '2,1'],
    [3, '1,3', '2,3'],
  ])('brings one who subscribed midway to the last value, %s', (last, early, late) => {
    const [n, list] = [new Property(1), new ObservableList([1])];
    const sources = [n, derive(n, Number), list.items];
    const logs = sources.map(logOf);
    batch(() => {
      void [n.set(2), list.set(0, 2)];
      logs.push(...sources.map(logOf));
      void [n.set(last), list.set(0, last)];
    });
    expect(logs.map(String)).toEqual([early, early, early, late, late, late]);
  });

  it('gives a value to one who subscribed while the property was failing', async () => {
    const n = new Property(1);
    const checked = derive(n, (value) => value || throwing('zero')());
    const logs = [logOf(checked)];
    batch(() => [n.set(0), logs.push(logOf(checked), logOf(checked.changes)), n.set(1)]);
    expect([logs, await takeReports()]).toEqual([[[1], [1], []], ['zero']]);
  });

  it('notifies once of a property that a handler writes before its turn', () => {
    const [a, b] = [new Property(0), new Property(0)];
    own(a.changes.subscribe(() => b.set(5)));
    const log = logOf(b);
    batch(() => [a.set(1), b.set(1)]);
    expect(log).toEqual([0, 5]);
  });

  it("is queued behind the change that its handler is handling, and can't hide a cycle", async () => {
    const n = new Property(0);
    own(n.subscribe((value) => value === 1 && batch(() => [n.set(2), n.set(3)])));
    const log = logOf(n);
    n.set(1);
    expect(log).toEqual([0, 1, 3]);
    own(n.changes.subscribe(() => batch(() => n.value++)));
    n.value++;
    expect(await takeReports()).toEqual([expect.any(EventCycleError)]);
  });

  it('delivers the last value of what is disposed inside it, and nothing to one who has left', () => {
    const [n, list] = [new Property(1), new ObservableList([1])];
    const logs = [n, derive(n, Number), list.items].map(logOf);
    const leaving = n.changes.subscribe(throwing('called'));
    batch(() => [n.set(2), leaving.dispose(), n.dispose(), list.set(0, 2), list.dispose()]);
    expect(logs.map(String)).toEqual(['1,2,complete', '1,2,complete', '1,2,complete']);
  });

  it("copies a list once for many pushes, and doesn't hold back its events", () => {
    const list = new ObservableList();
    const log = logOf(list.items);
    let changes = 0;
    own(list.changed.subscribe(() => changes++));
    batch(() => {
      for (let n = 0; n < 4000; n++) list.push(n);
      expect(changes).toBe(4000);
    });
    expect(log.map(({ length }) => length)).toEqual([0, 4000]);
  });
});

it('brings every row of a batch that writes and subscribes by turns to the last value', () => {
  const n = new Property(0);
  const shared = derive(n, Number);
  const logs = batch(() =>
    [1, 2, 3, 2].map((value) => {
      n.set(value);
      return [n, shared, derive(shared, Number)].map(logOf);
    }),
  );
  expect(logs.map((row) => row.join(' '))).toEqual(['1,2 1,2 1,2', '2 2 2', '3,2 3,2 3,2', '2 2 2']);
});
