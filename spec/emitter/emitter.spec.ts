import { Emitter, once } from 'belfry';
import { debounceTime, filter, firstValueFrom, map, merge, mergeMap, share, Subject, switchMap, takeUntil } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, logOf, own, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

const pass = filter(() => true);

describe('a raise', () => {
  it('runs by priority, ties in order of subscription, and the latest first of all', () => {
    const calls = [];
    const emitter = createEmitter();
    const priorities = [0, -1, 'first', Infinity, 5, 0, 'first', Infinity, -Infinity];
    priorities.forEach((priority, n) => emitter.event.withPriority(priority).subscribe(() => calls.push(n)));
    emitter.event
      .withPriority(6)
      .pipe(pass)
      .subscribe(() => calls.push('piped'));

    emitter.emit();

    expect(calls).toEqual([6, 2, 3, 7, 'piped', 4, 0, 5, 1, 8]);
  });

  it('calls a handler with the value alone, and no this', () => {
    const calls = [];
    const emitter = createEmitter();
    emitter.event.subscribe(function (...args) {
      calls.push([this, args]);
    });
    emitter.emit(1, 2);
    expect(calls).toEqual([[undefined, [1]]]);
  });

  it('skips a handler that an earlier one disposed, and one that it added', () => {
    const calls = [];
    const emitter = createEmitter();
    const a = emitter.event.subscribe(() => {
      calls.push('a');
      c.dispose();
      emitter.event.subscribe(() => calls.push('added'));
    });
    emitter.event.subscribe(() => calls.push('b'));
    const c = emitter.event.subscribe(() => calls.push('c'));

    emitter.emit();
    a.dispose();
    emitter.emit();

    expect(calls).toEqual(['a', 'b', 'b', 'added']);
  });

  it.each([
    ['function', (event, handler) => event.subscribe(handler)],
    ['observer', (event, next) => event.subscribe({ next })],
    ['piped handler', (event, handler) => event.pipe(map(String), pass).subscribe(handler)],
  ])('gives onError what a %s throws, runs the rest, and keeps it subscribed', (_, subscribe) => {
    const calls = [];
    const emitter = createEmitter({ onError: (...args) => calls.push(args) });
    subscribe(emitter.event, throwing(undefined));
    emitter.event.subscribe((value) => calls.push(value));

    emitter.emit(1);
    emitter.emit(2);

    expect(calls).toEqual([[undefined, 1], 1, [undefined, 2], 2]);
  });

  it('gathers what a piped handler throws in one turn, and reports what it throws out of turn', async () => {
    const [errors, ofOther] = [[], []];
    const emitter = createEmitter({ onError: (error) => errors.push(error) });
    const [other, later] = [createEmitter({ onError: (error) => ofOther.push(error) }), new Subject()];
    own(emitter.event.pipe(mergeMap(() => merge([1, 2], later, other.event))).subscribe((n) => throwing(n)()));
    emitter.emit();
    later.next(3);
    other.emit(4);
    expect([errors.map((error) => error.errors), ofOther, await takeReports()]).toEqual([[[1, 2]], [4], [3]]);
  });

  it('reports as RxJS does without onError, or when onError throws', async () => {
    for (const emitter of [createEmitter(), createEmitter({ onError: throwing('from onError') })]) {
      emitter.event.subscribe(throwing('from handler'));
      emitter.emit();
    }
    expect(await takeReports()).toEqual(['from handler', 'from onError']);
  });
});

describe('the event', () => {
  it('offers no way to raise, clear or list', () => {
    const { event } = new Emitter();
    expect(Reflect.ownKeys(event)).toEqual([]);
    expect(['emit', 'next', 'clear', 'dispose', 'invocationList'].filter((name) => name in event)).toEqual([]);
  });

  it('calls a function subscribed twice twice, and off takes the latest', () => {
    const calls = [];
    const emitter = createEmitter();
    const handler = () => calls.push('called');
    const subscriptions = [0, 9, -9].map((priority) => emitter.event.withPriority(priority).subscribe(handler));
    emitter.emit();
    expect(calls).toHaveLength(3);

    expect(emitter.event.off(handler)).toBe(true);
    subscriptions.push(emitter.event.subscribe(handler), emitter.event.subscribe(handler));
    subscriptions[4].dispose();
    emitter.event.off(handler);
    emitter.event.off(handler);

    expect(subscriptions.map(({ closed }) => closed)).toEqual([false, true, true, true, true]);
    expect([handler, handler, 'unknown', undefined].map((what) => emitter.event.off(what))).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  it('takes an observer off, and the later of a key and a handler that are the same function', () => {
    const { event } = createEmitter();
    const observer = { next() {} };
    const both = () => {};
    const subscriptions = [
      event.subscribe(observer),
      event.subscribe(both),
      event.subscribe(() => {}, { key: both }),
      event.subscribe(both),
    ];
    const closed = [observer, both, both, both].map(
      (what) => event.off(what) && subscriptions.map((s) => +s.closed).join(''),
    );
    expect(closed).toEqual(['1000', '1001', '1011', '1111']);
  });

  it('lets a key replace its holder at any priority, unless the newcomer is aborted', () => {
    const calls = [];
    const emitter = createEmitter({ maxHandlers: 1 });
    emitter.event.subscribe(() => calls.push('old'), { key: 0 });
    emitter.event.withPriority(1).subscribe(() => calls.push('new'), { key: 0 });
    emitter.event.subscribe(() => calls.push('aborted'), { key: 0, signal: AbortSignal.abort() });
    emitter.emit();
    expect([calls, emitter.event.off(0), emitter.event.off(0)]).toEqual([['new'], true, false]);
  });

  it('keeps one holder of a key when disposing the old one takes the key again, or aborts the new one', () => {
    const emitter = createEmitter();
    const controller = new AbortController();
    const subscribe = (signal?) => emitter.event.subscribe(() => {}, { key: 'k', signal });
    subscribe().add(() => subscribe());
    subscribe().add(() => controller.abort());
    expect(emitter.handlerCount).toBe(1);
    subscribe(controller.signal);
    expect(emitter.handlerCount).toBe(0);
  });

  it('does not pile up ended subscriptions beside live ones', async () => {
    const emitter = createEmitter();
    const subscribe = () => emitter.event.subscribe(() => {}, { key: {} });
    subscribe();
    const refs = Array.from({ length: 1000 }, () => new WeakRef(subscribe()));
    subscribe();
    for (const ref of refs) ref.deref().dispose();
    await collectGarbage();
    expect(refs.filter((ref) => ref.deref()).length).toBeLessThanOrEqual(2);
  });

  it('refuses a wrong priority', () => {
    const { event } = new Emitter();
    expect(() => event.withPriority('last')).toThrow(new TypeError("priority must be a number or 'first', not 'last'"));
    expect(thrownBy(() => event.withPriority(NaN))).toBeInstanceOf(RangeError);
  });
});

describe('clear', () => {
  it('ends all subscriptions without completing them, inner streams too, and stays usable', () => {
    const [emitter, inner] = [createEmitter(), createEmitter()];
    const logs = [
      emitter.event,
      emitter.event.pipe(debounceTime(1e6)),
      emitter.event.pipe(switchMap(() => inner.event)),
    ].map(logOf);
    emitter.emit(1);

    emitter.clear();
    const later = logOf(emitter.event);
    emitter.emit(2);

    expect([logs, later, emitter.handlerCount, inner.handlerCount]).toEqual([[[1], [], []], [2], 1, 0]);
  });

  it('completes its part of a pipe that is not its own to end', async () => {
    const [emitter, other] = [createEmitter(), createEmitter()];
    const first = firstValueFrom(emitter.event, { defaultValue: 'none' });
    const shared = logOf(emitter.event.pipe(share()));
    const guarded = logOf(other.event.pipe(takeUntil(emitter.event)));
    emitter.clear();
    other.emit(1);
    expect([await first, shared, guarded]).toEqual(['none', ['complete'], [1]]);
  });

  it('ends the rest when a teardown throws', () => {
    const emitter = createEmitter();
    emitter.event.subscribe().add(throwing(new Error('teardown')));
    emitter.event.pipe(once()).subscribe();
    expect(() => emitter.clear()).toThrow('teardown');
    expect(emitter.handlerCount).toBe(0);
  });
});

describe('dispose', () => {
  it.each([{}, { replay: 1 }])(
    'completes all subscribers once, even in mid-raise, and later ones at once, with %o',
    async (options) => {
      const emitter = new Emitter(options);
      const calls = [];
      emitter.event.subscribe(
        () => emitter.dispose(),
        undefined,
        () => calls.push('positional'),
      );
      emitter.event.subscribe({
        complete: () => {
          emitter.emit('from complete');
          throw 'failed';
        },
      });
      const logs = [emitter.event, emitter.event.pipe(pass)].map(logOf);

      emitter.emit(1);
      emitter.dispose();
      logs.push(logOf(emitter.event));
      emitter.emit(2);

      expect([calls, logs, await takeReports()]).toEqual([
        ['positional'],
        [['complete'], ['complete'], ['complete']],
        ['failed'],
      ]);
      expect([emitter.event.subscribe(() => {}).closed, emitter.handlerCount]).toEqual([true, 0]);
    },
  );
});

it.each([
  ['sorted', (emitter) => [emitter.event.withPriority(1).subscribe(), emitter.emit('inner')]],
  ['compacted', (emitter) => Array.from({ length: 9 }, () => emitter.event.subscribe()).map((each) => each.dispose())],
])('skips a handler that is disposed after the list was %s in mid-raise, and calls the rest', (_, rearrange) => {
  const [emitter, calls] = [createEmitter(), []];
  emitter.event.subscribe((value) => value === 'outer' && [rearrange(emitter), b.dispose()]);
  const [b] = ['b', 'c'].map((name) => emitter.event.subscribe((value) => value === 'outer' && calls.push(name)));
  emitter.emit('outer');
  expect(calls).toEqual(['c']);
});
