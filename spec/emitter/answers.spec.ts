import { filter } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, throwing, thrownBy } from '../support/helpers';

function emitterWith(...handlers) {
  const emitter = createEmitter({ name: 'asked' });
  for (const handler of handlers) emitter.event.subscribe(handler);
  return emitter;
}

describe('collect', () => {
  it('returns the answers of functions, and none for observers and pipes', () => {
    const emitter = emitterWith(
      (n) => n + 1,
      { next: () => 'observer' },
      () => undefined,
    );
    emitter.event.pipe(filter(() => true)).subscribe(() => 'piped');
    expect(emitter.collect(1)).toEqual([2, undefined]);
  });

  it('runs the rest, then throws an AggregateError that names the event', () => {
    const calls = [];
    const error = thrownBy(() => emitterWith(throwing('a'), () => calls.push('ran')).collect());
    expect(error).toBeInstanceOf(AggregateError);
    expect([error.errors, error.message, calls]).toEqual([['a'], "1 of the handlers of 'asked' failed", ['ran']]);
  });
});

describe('emitUntil', () => {
  it('stops at the first truthy answer, or where stop says', () => {
    const emitter = emitterWith(
      () => 0,
      { next: () => 'observer' },
      () => 'taken',
      () => false,
    );
    expect([emitter.emitUntil(), emitter.emitUntil(0, (a) => a === false), emitter.emitUntil(0, () => false)]).toEqual([
      'taken',
      false,
      undefined,
    ]);
  });

  it('sees a flag that a piped subscriber set', () => {
    const emitter = emitterWith(throwing('too late'));
    emitter.event
      .withPriority(1)
      .pipe(filter(() => true))
      .subscribe((args) => (args.cancel = true));
    const args = { cancel: false };
    expect([emitter.emitUntil(args, () => args.cancel), args.cancel]).toEqual([undefined, true]);
  });

  it('throws at once, for a piped handler too', () => {
    const emitter = emitterWith(throwing('first'), throwing('second'));
    expect(thrownBy(() => emitter.emitUntil())).toBe('first');
    emitter.event
      .withPriority(1)
      .pipe(filter(() => true))
      .subscribe(throwing('piped'));
    expect(thrownBy(() => emitter.emitUntil())).toBe('piped');
    expect(() => emitter.emitUntil(1, true)).toThrow(/^stop must be a function/);
  });
});

describe('emitThrough', () => {
  it('hands each answer on, keeps the value on undefined alone, and throws at once', () => {
    const seen = [];
    const emitter = emitterWith(
      (n) => n + 1,
      () => {},
      { next: (n) => seen.push(n) },
      () => null,
    );
    expect([emitter.emitThrough(1), seen]).toEqual([null, [2]]);
    expect(thrownBy(() => emitterWith(throwing('a'), throwing('b')).emitThrough(1))).toBe('a');
  });
});

describe('invocationList', () => {
  it('is a snapshot of callables, of which a disposed one does nothing', () => {
    const emitter = emitterWith((n) => n + 1, { next: () => 'observer' }, throwing('failed'));
    const first = emitter.event.withPriority(1).subscribe(() => 'first');
    const list = emitter.invocationList();
    emitter.event.subscribe(() => 'later');
    expect(list.slice(0, 3).map((call) => call(1))).toEqual(['first', 2, undefined]);
    expect(thrownBy(list[3])).toBe('failed');
    first.dispose();
    expect([list.length, list[0](1), emitter.invocationList().length]).toEqual([4, undefined, 4]);
  });
});
