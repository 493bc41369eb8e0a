import { Emitter, stream } from 'belfry';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { expect, it } from 'vitest';
import { takeReports } from '../support/reports';

const OPERATORS = {
  map: (n) => rx.map((value) => value + n),
  filter: (n) => rx.filter((value) => value % (n + 2)),
  scan: () => rx.scan((sum, value) => sum + value, 0),
  take: (n) => rx.take(n + 1),
  startWith: (n) => rx.startWith(n),
  repeatEach: () => rx.concatMap((value) => [value, value + 1]),
  share: () => rx.share(),
  fail: (n) => rx.map((value) => (value % 4 === n ? raise(`operator on ${value}`) : value)),
  catchError: (_, other) => rx.catchError(() => other),
  mergeWith: (_, other) => rx.mergeWith(other),
  concatWith: (_, other) => rx.concatWith(other),
  switchMap: (_, other) => rx.switchMap((value) => other.pipe(rx.startWith(value))),
  takeUntil: (_, other) => rx.takeUntil(other),
  withLatestFrom: (_, other) => rx.withLatestFrom(other, (a, b) => a + b),
  combineLatest: (_, other) =>
    rx.pipe(
      rx.combineLatestWith(other),
      rx.map(([a, b]) => a + b),
    ),
  byHand: () => (source) =>
    new rx.Observable((subscriber) =>
      source.subscribe({
        next: (value) => subscriber.next(value),
        error: (error) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    ),
};

function raise(error) {
  throw error;
}

const source = fc.nat(2);
const operator = fc.tuple(fc.constantFrom(...Object.keys(OPERATORS)), fc.nat(2), source);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ emit: source, value: fc.nat(9) }) },
  {
    weight: 2,
    arbitrary: fc.record({ head: source, operators: fc.array(operator, { maxLength: 4 }), wrapped: fc.boolean() }),
  },
  fc.record({ dispose: fc.nat() }),
);

/** Takes the steps over `world`, and gives all that the subscribers were told. */
function play(steps, { sources, wrap, emit, dispose, fail }) {
  const [log, subscriptions] = [[], []];
  for (const step of steps) {
    if ('emit' in step) emit(step.emit, step.value);
    if ('dispose' in step && subscriptions.length) dispose(subscriptions[step.dispose % subscriptions.length]);
    if (!step.operators) continue;
    const id = subscriptions.length;
    const operators = step.operators.map(([name, n, other]) => OPERATORS[name](n, sources[other]));
    const piped = step.wrapped
      ? wrap(rx.defer(() => sources[step.head]).pipe(...operators))
      : sources[step.head].pipe(...operators);
    const subscription = piped.subscribe({
      next: (value) => log.push([id, value]) && value % 3 === 0 && fail('handler'),
      error: (error) => log.push([id, error]),
      complete: () => log.push([id, 'complete']),
    });
    if (!subscription.closed) subscription.add(() => fail('teardown'));
    subscriptions.push(subscription);
  }
  subscriptions.forEach(dispose);
  return log;
}

const flatten = (error) => error.errors?.flatMap(flatten) ?? [error];

it('agrees with Subjects over random pipes, and surfaces each error once, in its place', async () => {
  let errorCount = 0;
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
    const subjects = [0, 1, 2].map(() => new rx.Subject());
    const expected = play(steps, {
      sources: subjects,
      wrap: rx.identity,
      emit: (n, value) => subjects[n].next(value),
      dispose: (subscription) => subscription.unsubscribe(),
      fail: rx.noop,
    });

    const [thrown, surfaced] = [[], []];
    let place = 'RxJS';
    const fail = (kind) => raise(thrown[thrown.push({ kind, id: thrown.length, place }) - 1]);
    const surface = (error, place) => surfaced.push(...flatten(error).map((each) => ({ ...each, place })));
    const during = (name, action) => {
      place = name;
      action();
      place = 'RxJS';
    };
    const emitters = [0, 1, 2].map(
      (n) => new Emitter({ onError: (error) => surface(error, `raise ${n}`), activate: () => () => fail('activate') }),
    );
    const log = play(steps, {
      sources: emitters.map(({ event }) => event),
      wrap: stream,
      emit: (n, value) => during(`raise ${n}`, () => emitters[n].emit(value)),
      dispose: (subscription) =>
        during('disposer', () => {
          try {
            subscription.dispose();
          } catch (error) {
            surface(error, 'disposer');
          }
        }),
      fail,
    });
    for (const error of await takeReports()) surface(error, 'RxJS');

    expect(log).toEqual(expected);
    expect(surfaced.sort((a, b) => a.id - b.id)).toEqual(thrown);
    expect(emitters.map(({ handlerCount }) => handlerCount)).toEqual([0, 0, 0]);
    errorCount += thrown.length;
  });
  await fc.assert(property, { seed: 20261221, numRuns: 600 });
  expect(errorCount).toBeGreaterThan(1000);
});
