import { Emitter, once } from 'belfry';
import { Observable } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, logOf, throwing, thrownBy } from '../support/helpers';

describe('activate', () => {
  it('runs once the first subscriber is in place, and tears down after the last', () => {
    const calls = [];
    const emitter = createEmitter({
      activate(self) {
        self.emit('hello');
        return { dispose: () => calls.push('down') };
      },
    });
    const subscriptions = [1, 2].map((n) => emitter.event.subscribe((value) => calls.push(`${n} ${value}`)));
    subscriptions[0].dispose();
    expect(calls).toEqual(['1 hello']);
    subscriptions[1].dispose();
    emitter.event.pipe(once()).subscribe((value) => calls.push(`once ${value}`));
    expect([calls, emitter.observed]).toEqual([['1 hello', 'down', 'once hello', 'down'], false]);
  });

  it('activates again when its teardown subscribes', () => {
    const calls = [];
    const emitter = createEmitter({
      activate: () => {
        calls.push('up');
        return () => {
          if (calls.length === 1) emitter.event.subscribe();
          calls.push('down');
        };
      },
    });
    emitter.event.subscribe().dispose();
    expect(calls).toEqual(['up', 'down', 'up']);
  });

  it('refuses the subscriber when it throws or returns no teardown', () => {
    let activate = throwing('failed');
    const emitter = createEmitter({ activate: () => activate() });
    expect(thrownBy(() => emitter.event.subscribe(() => {}))).toBe('failed');
    expect(logOf(emitter.event.pipe(once()))).toEqual([{ error: 'failed' }]);
    activate = () => 5;
    expect(() => emitter.event.subscribe()).toThrow(/^The result of activate must be a function or a disposable/);
    expect(emitter.handlerCount).toBe(0);
    activate = () => {};
    emitter.event.subscribe().dispose();
  });

  it('throws to the disposer when its teardown throws, with the subscription ended', () => {
    const subscription = createEmitter({ activate: () => throwing('teardown') }).event.subscribe();
    expect([thrownBy(() => subscription.dispose()), subscription.closed]).toEqual(['teardown', true]);
  });
});

describe('replay', () => {
  it('gives a late subscriber the last values of every kind of raise, also after clear', () => {
    const emitter = createEmitter({ replay: 3 });
    expect(logOf(emitter.event)).toEqual([]);
    ['emit', 'emit', 'collect', 'emitUntil', 'emitAsync'].forEach((raise, n) => emitter[raise](n));
    emitter.clear();
    expect([logOf(emitter.event), logOf(emitter.event.pipe(once()))]).toEqual([
      [2, 3, 4],
      [2, 'complete'],
    ]);
  });

  it.each(['nested', 'queued'])('is not overtaken by a raise from inside it, when %s', (reentrancy) => {
    const calls = [];
    const emitter = createEmitter({ replay: 2, reentrancy });
    emitter.emit(1);
    emitter.emit(2);
    emitter.event.subscribe((n) => calls.push(n) && n === 1 && emitter.emit(3));
    expect(calls).toEqual([1, 2, 3]);
  });

  it('goes on after a handler throws', () => {
    const errors = [];
    const emitter = createEmitter({ replay: 2, onError: (_, value) => errors.push(value) });
    emitter.emit(1);
    emitter.emit(2);
    emitter.event.subscribe(throwing('failed'));
    expect(errors).toEqual([1, 2]);
  });
});

describe('fallback', () => {
  it('is the handler of every kind of raise while nobody is subscribed', async () => {
    const emitter = createEmitter({ fallback: (n) => n + 1 });
    const ask = async () => [
      emitter.collect(1),
      emitter.emitUntil(1),
      emitter.emitThrough(1),
      await emitter.emitAsync(1),
    ];
    const [callable] = emitter.invocationList();
    const subscription = emitter.event.subscribe(() => 9);
    expect(await ask()).toEqual([[9], 9, 9, [9]]);
    subscription.dispose();
    expect([await ask(), callable(1), emitter.observed]).toEqual([[[2], 2, 2, [2]], 2, false]);
    emitter.dispose();
    expect([await ask(), callable(1)]).toEqual([[[], undefined, 1, []], undefined]);
  });
});

describe('maxHandlers', () => {
  it('refuses one more: by throwing, or through the error channel of a pipe', () => {
    const emitter = createEmitter({ name: 'single', maxHandlers: 1 });
    const refusal = new RangeError("Too many subscribers to 'single': maxHandlers is 1");
    const first = emitter.event.subscribe();
    expect(() => emitter.event.subscribe(() => {})).toThrow(refusal);
    expect(logOf(emitter.event.pipe(once()))).toEqual([{ error: refusal }]);
    first.dispose();
    expect(emitter.event.subscribe().closed).toBe(false);
  });

  it('refuses an operator that subscribes later through its error channel', () => {
    const [trigger, single] = [createEmitter(), createEmitter({ maxHandlers: 1 })];
    single.event.subscribe();
    const log = logOf(
      new Observable((subscriber) => trigger.event.subscribe(() => single.event.subscribe(subscriber))),
    );
    trigger.emit();
    expect(log).toEqual([{ error: expect.any(RangeError) }]);
  });
});

describe('reentrancy', () => {
  it.each([
    ['nested', 'a1 a2 b2 b1'],
    ['queued', 'a1 b1 a2 b2'],
  ])('%s gives %s', (reentrancy, order) => {
    for (const raise of ['emit', 'collect', 'emitUntil', 'emitThrough', 'emitAsync']) {
      const calls = [];
      const emitter = createEmitter({ reentrancy });
      emitter.event.subscribe((n) => void (calls.push(`a${n}`) && n === 1 && emitter.emit(2)));
      emitter.event.subscribe((n) => void calls.push(`b${n}`));
      emitter[raise](1);
      expect(calls.join(' ')).toBe(order);
    }
  });

  it('delivers what was queued even if the raise throws', () => {
    const calls = [];
    const emitter = createEmitter({ reentrancy: 'queued' });
    emitter.event.subscribe((n) => {
      if (n === 2) return calls.push(n);
      emitter.emit(2);
      throw 'failed';
    });
    expect([thrownBy(() => emitter.emitUntil(1)), calls]).toEqual(['failed', [2]]);
  });
});

it.each([
  ['name', 1, TypeError],
  ['onError', 'log', TypeError],
  ['activate', {}, TypeError],
  ['fallback', null, TypeError],
  ['replay', -1, RangeError],
  ['replay', 1.5, RangeError],
  ['replay', Infinity, RangeError],
  ['replay', '1', TypeError],
  ['maxHandlers', 0, RangeError],
  ['reentrancy', 'later', RangeError],
  ['replays', 1, TypeError],
])('names the invalid option %s: %s', (name, value, Kind) => {
  const error = thrownBy(() => new Emitter({ [name]: value }));
  expect([error.constructor, error.message]).toEqual([Kind, expect.stringContaining(name)]);
  expect(new Emitter({ replay: 0, name: undefined }).observed).toBe(false);
});

it('lets go of the values kept for replay on disposal', async () => {
  const emitter = new Emitter({ replay: 1 });
  const ref = new WeakRef({});
  emitter.emit(ref.deref());
  emitter.dispose();
  await collectGarbage();
  expect([ref.deref(), emitter.observed]).toEqual([undefined, false]);
});
