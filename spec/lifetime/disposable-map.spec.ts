import { DisposableMap, once, Scope } from 'belfry';
import { of, Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, deferred, own, throwing, thrownBy } from '../support/helpers';

function setUp() {
  const calls = [];
  return { map: own(new DisposableMap()), calls, logging: (name) => () => calls.push(name) };
}

describe('DisposableMap', () => {
  it('disposes a value that is replaced or deleted, but not one that is set again', () => {
    const { map, calls, logging } = setUp();
    const first = logging('first');
    expect(map.set('a', first)).toBe(first);
    map.set('a', first);
    expect([calls, map.get('a'), map.has('a')]).toEqual([[], first, true]);
    map.set('a', { dispose: logging('second') });
    expect([map.delete('a'), map.delete('a'), map.has('a'), calls]).toEqual([true, false, false, ['first', 'second']]);
  });

  it('is read as a Map is, with keys of any kind', () => {
    const { map, logging } = setUp();
    const entries = [{}, NaN, undefined].map((key) => [key, map.set(key, logging(key))]);
    const visited = [];
    map.forEach((value, key) => visited.push([key, value]));
    expect([map.size, [...map], [...map.entries()], visited]).toEqual([3, entries, entries, entries]);
    expect([[...map.keys()], [...map.values()]]).toEqual([0, 1].map((at) => entries.map((entry) => entry[at])));
  });

  it('stays usable after clear, and disposes what is set after dispose', () => {
    const { map, calls, logging } = setUp();
    for (const key of 'ab') map.set(key, logging(key));
    map.clear();
    map.set('c', logging('c'));
    expect([calls, map.disposed]).toEqual([['b', 'a'], false]);
    map.dispose();
    map.set('d', logging('late'));
    expect([calls, map.size, map.disposed]).toEqual([['b', 'a', 'c', 'late'], 0, true]);
  });

  it('forgets a subscription or a scope that ends by itself', () => {
    const { map } = setUp();
    const [emitter, subject] = [createEmitter(), new Subject()];
    map.set('once', emitter.event.pipe(once()).subscribe());
    map.set('plain', subject.subscribe());
    const scope = map.set('scope', new Scope());
    emitter.emit();
    subject.complete();
    expect([...map.keys()]).toEqual(['scope']);
    scope.dispose();
    expect(map.size).toBe(0);
  });

  it('keeps the new subscription when the replaced one ends, and holds none that has ended already', () => {
    const { map } = setUp();
    const emitter = createEmitter();
    map.set('a', emitter.event.subscribe());
    const second = map.set('a', emitter.event.subscribe());
    expect([map.get('a'), emitter.handlerCount]).toEqual([second, 1]);
    map.set('a', of(1).subscribe());
    expect([map.size, emitter.handlerCount]).toEqual([0, 0]);
  });

  it('disposes the other values when some throw, and owns the value that replaced one', () => {
    const { map, calls, logging } = setUp();
    map.set('a', throwing('old'));
    expect(thrownBy(() => map.set('a', logging('new')))).toBe('old');
    map.set('b', throwing('b'));
    map.set('c', throwing('c'));
    expect([thrownBy(() => map.clear()).errors, calls, map.size]).toEqual([['c', 'b'], ['new'], 0]);
  });

  it('disposes each value once when a teardown uses the map', () => {
    const { map, calls, logging } = setUp();
    for (const key of 'ab') map.set(key, logging(key));
    map.set('c', () => [map.delete('c'), map.delete('a'), map.set('b', logging('new b'))]);
    map.clear();
    expect([calls, [...map.keys()]]).toEqual([['a', 'b'], ['b']]);
    map.set('d', () => [map.set('e', logging('e')), map.dispose()]);
    map.dispose();
    expect([calls, map.size]).toEqual([['a', 'b', 'e', 'new b'], 0]);
  });

  it("ends its subscriptions as soon as its scope's disposeAsync begins", async () => {
    const { map, calls, logging } = setUp();
    const [scope, emitter, gate] = [new Scope(), createEmitter(), deferred()];
    scope.add(map).set('handler', emitter.event.subscribe());
    map.set('function', logging('function'));
    scope.add(() => gate.promise);
    const disposal = scope.disposeAsync();
    expect([emitter.handlerCount, calls]).toEqual([0, []]);
    gate.resolve();
    await disposal;
    expect(calls).toEqual(['function']);
  });

  it('is not kept alive by a value that it has disposed', async () => {
    const subscription = createEmitter().event.subscribe();
    const ref = new WeakRef(new DisposableMap());
    ref.deref().set('a', subscription);
    ref.deref().delete('a');
    await collectGarbage();
    expect([ref.deref(), subscription.closed]).toEqual([undefined, true]);
  });

  it('keeps what it holds when given no teardown', () => {
    const { map, calls, logging } = setUp();
    map.set('a', logging('held'));
    for (const key of 'ab') expect(() => map.set(key, undefined)).toThrow(/^value must be a function or a disposable/);
    expect([calls, map.size]).toEqual([[], 1]);
  });
});
