import { EventBus, EventCycleError, once } from 'belfry';
import { switchMap } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, logOf, own, throwing } from '../support/helpers';

const createBus = (options?) => own(new EventBus(options));

describe('EventBus', () => {
  it.each(['saved', '', '__proto__', 'constructor', 'all', Symbol('saved')])(
    'raises %o to its subscribers and to all',
    (name) => {
      const bus = createBus();
      const logs = [bus.event(name), bus.event('other'), bus.all].map(logOf);
      bus.emit(name, 1);
      expect(logs).toEqual([[1], [], [{ type: name, value: 1 }]]);
      expect([bus.handlerCount(name), bus.handlerCount('none'), bus.handlerCount()]).toEqual([1, 0, 3]);
    },
  );

  it('keeps an event valid while its name comes and goes', () => {
    const bus = createBus();
    const event = bus.event('a');
    const calls = [];
    event.subscribe().dispose();
    expect(event.off('key')).toBe(false);
    event
      .subscribe(() => calls.push('old'), { key: 'key' })
      .add(() => bus.event('a').subscribe(() => calls.push('from teardown')));
    event.withPriority(1).subscribe(() => calls.push('new'), { key: 'key' });
    bus.emit('a');
    expect([calls, bus.event('a').off('key'), bus.handlerCount('a')]).toEqual([['new', 'from teardown'], true, 1]);
  });

  it('keeps nothing for a name without subscribers', async () => {
    const bus = createBus();
    const ref = (() => {
      const name = Symbol('passing');
      bus.event(name).pipe(once()).subscribe();
      bus.emit(name);
      bus.emitUntil(name);
      bus.event(name).subscribe(null, { signal: AbortSignal.abort() });
      return new WeakRef(name);
    })();
    await collectGarbage();
    expect(ref.deref()).toBeUndefined();
  });

  it('takes answers, and shows those raises on all', async () => {
    const bus = createBus();
    const all = logOf(bus.all);
    bus.event('ask').subscribe((n) => n + 1);
    expect([bus.emitUntil('ask', 1), bus.emitUntil('none', 2), await bus.emitAsync('ask', 3)]).toEqual([
      2,
      undefined,
      [4],
    ]);
    await expect(bus.emitAsync('ask', 4, { signal: AbortSignal.abort('why') })).rejects.toBe('why');
    expect(all.map(({ value }) => value)).toEqual([1, 2, 3]);
  });

  it('gives onError the value and the name', () => {
    const errors = [];
    const bus = createBus({ onError: (...args) => errors.push(args) });
    bus.all.subscribe(throwing('all'));
    bus.event('a').pipe(once()).subscribe(throwing('named'));
    bus.emit('a', 1);
    expect(errors).toEqual([
      ['all', 1, 'a'],
      ['named', 1, 'a'],
    ]);
  });

  it('names the event of a cycle', () => {
    const errors = [];
    const bus = createBus({ name: 'app', onError: (error) => errors.push(error.message) });
    const looping = bus.event('a').subscribe(() => bus.emit('a'));
    bus.emit('a');
    looping.dispose();
    bus.all.subscribe(() => bus.emit('a'));
    bus.emit('a');
    expect(errors).toEqual([expect.stringContaining("'a'"), expect.stringContaining("'app.all'")]);
  });

  it('observes through the methods of an instance, as one subscription', () => {
    const calls = [];
    const closed = Symbol('closed');
    class Base {
      saved() {
        calls.push('overridden');
      }
      [closed]() {
        calls.push('inherited');
      }
    }
    class Observer extends Base {
      #answer = 42;
      opened = () => calls.push('field');
      saved() {
        return this.#answer;
      }
      get broken() {
        throw new Error('A getter ran');
      }
    }
    const bus = createBus();
    const subscription = bus.events.observe(new Observer());
    for (const name of ['opened', closed, 'constructor', 'toString']) bus.emit(name);
    expect([bus.emitUntil('saved'), calls, bus.handlerCount()]).toEqual([42, ['field', 'inherited'], 3]);
    subscription.dispose();
    bus.observe(Object.assign(Object.create(null), { constructor() {} }));
    bus.observe({ saved() {} }, { signal: AbortSignal.abort() });
    expect([bus.handlerCount(), bus.handlerCount('constructor')]).toEqual([1, 1]);
  });

  it('has a view that can only listen', () => {
    const bus = createBus();
    const { event, all } = bus.events;
    const logs = [event('a'), all].map(logOf);
    bus.emit('a', 1);
    expect([Object.keys(bus.events).sort(), logs]).toEqual([
      ['all', 'event', 'observe'],
      [[1], [{ type: 'a', value: 1 }]],
    ]);
  });

  it('completes everything on disposal, and later subscribers at once', () => {
    const bus = new EventBus();
    const logs = [bus.event('a'), bus.all].map(logOf);
    bus.all.withPriority(1).subscribe({ complete: () => bus.emit('a', 1) });
    const observation = bus.observe({ a() {}, b() {} });
    bus.dispose();
    bus.dispose();
    logs.push(logOf(bus.event('c')));
    expect([logs, observation.closed, bus.handlerCount()]).toEqual([
      [['complete'], ['complete'], ['complete']],
      true,
      0,
    ]);
  });

  it('refuses wrong arguments', () => {
    const bus = createBus();
    for (const method of ['event', 'emit', 'emitUntil', 'emitAsync', 'handlerCount']) {
      expect(() => bus[method](null)).toThrow(
        new TypeError('name must be a string or a symbol, or a number, not null'),
      );
    }
    expect(() => bus.observe(null)).toThrow(/^observer must be an object/);
    expect(() => bus.emitUntil('a', 1, 1)).toThrow(/^stop must be/);
    expect(() => bus.emitAsync('a', 1, { until: 1 })).toThrow(/^options.until must be/);
    expect(() => new EventBus({ onError: 1 })).toThrow(/^options.onError must be/);
  });
});

it('closes the subscription of an observer when a handler disposes the bus', () => {
  const [bus, calls] = [createBus(), []];
  const subscription = bus.observe({ a: () => calls.push('a'), b: () => calls.push('b') });
  bus.event('a').subscribe(() => bus.dispose());
  bus.emit('b');
  expect(subscription.closed).toBe(false);
  bus.emit('a');
  expect([calls, subscription.closed]).toEqual([['b', 'a'], true]);
});

it('takes the options of emitAsync, and announces that raise', async () => {
  const bus = createBus();
  const all = logOf(bus.all);
  for (const answer of [false, true]) bus.event('closing').subscribe(async () => answer);
  expect(await bus.emitAsync('closing', 1, { until: (answer) => answer === false })).toEqual([false]);
  expect(all).toEqual([{ type: 'closing', value: 1 }]);
});

it('takes numbers as names, which are one with their text, as the keys of an observer are', () => {
  const calls = [];
  const bus = createBus({ onError: (_, value, name) => calls.push([name, value]) });
  bus.observe({ 0: (value) => calls.push(value) });
  bus.event(0).subscribe(throwing('failed'));
  bus.emit(0, 'a');
  const all = logOf(bus.all);
  bus.emit(0, 'b');
  expect([calls, all, bus.handlerCount(0)]).toEqual([['a', [0, 'a'], 'b', [0, 'b']], [{ type: 0, value: 'b' }], 2]);
});

it('clears every name and all without completing, inner streams too, and stays usable', () => {
  const [bus, inner] = [createBus(), createEmitter()];
  let late;
  bus
    .event('a')
    .subscribe()
    .add(() => [(late = logOf(bus.event('b'))), throwing(new Error('teardown'))()]);
  const logs = [bus.event('b'), bus.all, bus.event('b').pipe(switchMap(() => inner.event))].map(logOf);
  const observation = bus.observe({ a() {} });
  bus.emit('b', 1);
  expect(() => bus.clear()).toThrow('teardown');
  bus.emit('b', 2);
  expect([logs, late]).toEqual([[[1], [{ type: 'b', value: 1 }], []], [2]]);
  expect([bus.handlerCount(), inner.handlerCount, observation.closed]).toEqual([1, 0, true]);
});

describe.each(['emit', 'emitUntil', 'emitAsync'])('all and the name are one raise of %s', (raise) => {
  it.each([0, 1])('so a handler that all adds beside %i others waits for the next', async (others) => {
    const [bus, calls] = [createBus(), []];
    if (others) bus.event('a').subscribe();
    bus.all.pipe(once()).subscribe(() => bus.event('a').subscribe((n) => void calls.push(n)));
    await bus[raise]('a', 1);
    await bus[raise]('a', 2);
    expect(calls).toEqual([2]);
  });

  it('so a cycle that all starts stops the handlers of the name', async () => {
    const [errors, calls] = [[], []];
    const bus = createBus({ onError: (error) => errors.push(error) });
    const loop = createEmitter();
    loop.event.subscribe(() => loop.emit());
    bus.all.subscribe(() => loop.emit());
    bus.event('a').subscribe(() => calls.push('veto'));
    await (async () => bus[raise]('a'))().catch((error) => errors.push(error));
    expect([errors, calls]).toEqual([[expect.any(EventCycleError)], []]);
  });
});

it('starts no handler of the name once one of all has aborted emitAsync', async () => {
  const [bus, controller] = [createBus(), new AbortController()];
  bus.all.subscribe(() => controller.abort('why'));
  const log = logOf(bus.event('a'));
  await expect(bus.emitAsync('a', 1, { signal: controller.signal })).rejects.toBe('why');
  expect(log).toEqual([]);
});
