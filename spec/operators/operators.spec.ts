import { decorate, isolate, ofType, once, pausable, Property } from 'belfry';
import { debounceTime, EMPTY, last, map, NEVER, of, scan, Subject, switchMap, take, throwError } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { describe, expect, it } from 'vitest';
import { createEmitter, deferred, logOf, own, sleep, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

const marbles = (test) => () => new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(test);
const failOn = (bad) => map((value) => (value === bad ? throwing(`bad ${bad}`)() : value));

describe('once', () => {
  it('fires once though its handler re-raises, and unsubscribes', () => {
    const calls = [];
    const emitter = createEmitter();
    emitter.event.pipe(once((n) => n > 1)).subscribe((n) => calls.push(n) && emitter.emit(n + 1));
    emitter.emit(1);
    emitter.emit(2);
    expect([calls, emitter.handlerCount, logOf(EMPTY.pipe(once()))]).toEqual([[2], 0, ['complete']]);
  });

  it.each([
    ['fails', (source) => source.error('failed')],
    ['completes', (source) => source.complete()],
    ['emits what its predicate would throw on', (source) => source.next(null)],
  ])('completes after its handler if the source %s inside that handler', (_, act) => {
    for (const predicate of [undefined, (text) => text.length]) {
      const [source, calls] = [new Subject(), []];
      source.pipe(once(predicate)).subscribe({
        next: (value) => (act(source), calls.push(value)),
        error: (error) => calls.push({ error }),
        complete: () => calls.push('complete'),
      });
      source.next('value');
      expect([calls, source.observed]).toEqual([['value', 'complete'], false]);
    }
  });

  it('fails if the source or the predicate does before a match', () => {
    const logs = [throwError(() => 'source').pipe(once()), of(1).pipe(once(throwing('predicate')))].map(logOf);
    expect(logs).toEqual([[{ error: 'source' }], [{ error: 'predicate' }]]);
  });

  it('fires once though its predicate re-raises', () => {
    const emitter = createEmitter();
    const log = logOf(emitter.event.pipe(once((n) => (n === 1 && emitter.emit(2), true))));
    emitter.emit(1);
    expect(log).toEqual([2, 'complete']);
  });
});

describe('ofType', () => {
  it('keeps instances and tagged values, and passes over null', () => {
    const values = [new RangeError(), null, undefined, { type: 'a' }, { type: 'b' }, 'a', { type: 1 }];
    expect(logOf(of(...values).pipe(ofType(Error, 'a', 1)))).toEqual([values[0], values[3], values[6], 'complete']);
  });
});

describe('decorate', () => {
  it('acts around what is downstream, and may skip or replace', () => {
    const calls = [];
    const decorator = (n, next) => n !== 2 && [calls.push('before'), next(n * 10), calls.push('after')];
    of(1, 2)
      .pipe(decorate(decorator))
      .subscribe((n) => calls.push(n));
    expect(calls).toEqual(['before', 10, 'after']);
  });

  it('waits for a decorator inside which the source completes', async () => {
    const source = new Subject();
    const log = logOf(source.pipe(decorate(async (n, next) => (source.complete(), next(await n)))));
    source.next(1);
    await sleep();
    expect(log).toEqual([1, 'complete']);
  });

  it('completes after an async decorator, and fails with one that throws or rejects', async () => {
    const gate = deferred();
    const decorators = [
      (n, next) => gate.promise.then(() => next(n)),
      throwing('threw'),
      () => Promise.reject('rejected'),
    ];
    const logs = decorators.map((decorator) => logOf(of(1).pipe(decorate(decorator))));
    gate.resolve();
    await sleep();
    expect(logs).toEqual([[1, 'complete'], [{ error: 'threw' }], [{ error: 'rejected' }]]);
  });
});

describe('isolate', () => {
  it(
    'costs one event, and subscribes to the source once',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const errors = [];
      const source = cold('a-x-b-x|');
      expectObservable(source.pipe(isolate(failOn('x'), (error) => errors.push(error)))).toBe('a---b--|');
      expectSubscriptions(source.subscriptions).toBe('^------!');
      flush();
      expect(errors).toEqual(['bad x', 'bad x']);
    }),
  );

  it(
    'keeps operators that span events working',
    marbles(({ cold, expectObservable }) => {
      const ignore = () => {};
      expectObservable(cold('ab---c--|').pipe(isolate(debounceTime(2)))).toBe('---b---c|');
      expectObservable(
        cold('x--a---x|').pipe(
          isolate(
            switchMap((v) => cold(v === 'x' ? '--#' : '-r|')),
            ignore,
          ),
        ),
      ).toBe('----r----|');
      expectObservable(cold('a-b-c|').pipe(isolate(scan((all, v) => all + v)))).toBe('a-b-c|', {
        a: 'a',
        b: 'ab',
        c: 'abc',
      });
      expectObservable(cold('a-b-c|').pipe(isolate(take(2)))).toBe('a-(b|)');
      expectObservable(cold('a-#').pipe(isolate(failOn('x')))).toBe('a-#');
    }),
  );

  it('does not spin on an operator that fails on subscription or completion', async () => {
    expect(logOf(of(1, 2).pipe(isolate(() => throwError(() => 'at once'))))).toEqual(['complete']);
    expect(logOf(EMPTY.pipe(isolate(last())))).toEqual(['complete']);
    expect((await takeReports()).map((error) => error.name ?? error)).toEqual([
      'at once',
      'at once',
      'at once',
      'EmptyError',
    ]);
  });

  it('takes an event raised from onError', () => {
    const source = new Subject();
    const log = logOf(source.pipe(isolate(failOn('x'), () => source.next('substitute'))));
    source.next('x');
    expect(log).toEqual(['substitute']);
  });
});

describe('pausable', () => {
  const flags = { t: true, f: false };

  it(
    'holds events and the end of the source while paused',
    marbles(({ cold, expectObservable }) => {
      expectObservable(cold('a-b-c----d').pipe(pausable(cold('-t---f', flags)))).toBe('a----(bc)d');
      expectObservable(cold('-a|').pipe(pausable(cold('t---f', flags)))).toBe('----(a|)');
      expectObservable(cold('-a#').pipe(pausable(cold('t---f', flags)))).toBe('----(a#)');
      expectObservable(cold('--|').pipe(pausable(cold('t', flags)))).toBe('--|');
      expectObservable(cold('--a|').pipe(pausable(cold('f|', flags)))).toBe('--a|');
      expectObservable(cold('--a').pipe(pausable(cold('-#')))).toBe('-#');
    }),
  );

  it('keeps order when a handler raises or pauses during the release', () => {
    const [paused, source, calls] = [own(new Property(true)), new Subject(), []];
    own(source.pipe(pausable(paused)).subscribe((n) => calls.push(n) && n === 1 && source.next(4)));
    const switches = new Subject();
    const stopped = [];
    source.pipe(pausable(switches)).subscribe((n) => stopped.push(n) && switches.next(true));
    switches.next(true);
    for (const n of [1, 2, 3]) source.next(n);
    paused.value = false;
    switches.next(false);
    expect([calls, stopped]).toEqual([[1, 2, 3, 4], [1]]);
  });

  it('says when its limit is hit, or when it could never release', () => {
    const [paused, dropped] = [own(new Property(true)), []];
    const logs = [{}, { overflow: 'drop-oldest', onDrop: (n) => dropped.push(n) }].map((options) =>
      logOf(of(1, 2, 3).pipe(pausable(paused, { limit: 2, ...options }))),
    );
    paused.value = false;
    expect([logs, dropped]).toEqual([[[{ error: expect.any(RangeError) }], [2, 3, 'complete']], [1]]);
    expect(logOf(of(1).pipe(pausable(of(true))))[0].error.message).toMatch(/completed while paused/);
  });
});

it.each([
  [() => once(1), 'predicate'],
  [() => ofType(), 'classesOrTags'],
  [() => ofType(() => {}), 'classesOrTags'],
  [() => ofType(null), 'classesOrTags'],
  [() => decorate(), 'decorator'],
  [() => isolate(), 'operator'],
  [() => isolate(last(), 1), 'onError'],
  [() => pausable(true), 'paused$'],
  [() => pausable(NEVER, { limit: -1 }), 'options.limit'],
])('refuses a wrong argument: %s', (call, name) => {
  expect(call).toThrow(`${name} must be`);
});
