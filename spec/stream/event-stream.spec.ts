import { getEventListeners } from 'node:events';
import { EventStream, Scope, stream } from 'belfry';
import {
  firstValueFrom,
  map,
  merge,
  Observable,
  of,
  publish,
  publishReplay,
  range,
  refCount,
  repeat,
  Subject,
  Subscriber,
  switchMap,
  take,
  takeUntil,
  tap,
  throwError,
} from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, logOf, own, sleep, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

describe('EventStream', () => {
  it('does not take an observer with some of the methods of a subscriber for one', () => {
    const calls = [];
    stream([1]).subscribe({ next: (n) => calls.push(n), add: throwing('add'), unsubscribe: throwing('unsubscribe') });
    expect(calls).toEqual([1]);
  });

  it('works wherever an Observable does, and is one again after pipe', async () => {
    const numbers = stream([1, 2]);
    const doubled = numbers.pipe(map((n) => n * 2));
    expect(doubled).toBeInstanceOf(EventStream);
    expect(doubled).toBeInstanceOf(Observable);
    expect(numbers.pipe()).toBe(numbers);
    expect(stream(numbers)).toBe(numbers);
    expect(logOf(merge(doubled, of(5)))).toEqual([2, 4, 5, 'complete']);
    expect(logOf(doubled.pipe(repeat(2)))).toEqual([2, 4, 2, 4, 'complete']);
    expect(await firstValueFrom(stream(Promise.resolve('promised')))).toBe('promised');
  });

  it('takes the positional form, an observer with its own this, a Subject, or nothing', () => {
    const calls = [];
    const log = (value) => calls.push(value);
    stream([1]).subscribe(log, null, () => log('done'));
    stream(throwError(() => 'failed')).subscribe(null, log);
    stream([2]).subscribe({
      factor: 10,
      next(value) {
        log(value * this.factor);
      },
    });
    const subject = new Subject();
    subject.subscribe(log);
    stream([3]).subscribe(subject);
    expect(stream([4]).subscribe().closed).toBe(true);
    expect(calls).toEqual([1, 'done', 'failed', 20, 3]);
  });

  it('ends together with an RxJS Subscriber, from either side', () => {
    const subject = new Subject();
    const [a, b] = [Subscriber.create(), Subscriber.create()];
    stream(subject).subscribe(a).dispose();
    const subscription = stream(subject).subscribe(b);
    b.unsubscribe();
    expect([a.closed, subscription.closed, subject.observed]).toEqual([true, true, false]);
  });

  it('stops a synchronous source when its signal aborts, and starts none if it has', () => {
    const produced = [];
    const controller = new AbortController();
    const numbers = stream(range(1, 100).pipe(tap((n) => produced.push(n))));
    numbers.subscribe((n) => n === 2 && controller.abort(), { signal: controller.signal });
    expect(numbers.subscribe(null, { signal: controller.signal }).closed).toBe(true);
    expect(produced).toEqual([1, 2]);
  });

  it('lets go of the signal when the source ends', () => {
    const { signal } = new AbortController();
    stream([1]).subscribe(null, { signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it('reports a handler that throws and keeps it, and reports unhandled errors', async () => {
    stream([1, 2]).subscribe({ next: (n) => throwing(n)(), complete: throwing('complete') });
    stream(throwError(() => 'unhandled')).subscribe();
    stream(throwError(() => 'handled')).subscribe({ error: throwing('error') });
    expect(await takeReports()).toEqual([1, 2, 'complete', 'unhandled', 'error']);
  });

  it('notifies nothing after its end', () => {
    const source = new EventStream((subscriber) => {
      subscriber.complete();
      subscriber.next(1);
      subscriber.error('late');
    });
    expect(logOf(source)).toEqual(['complete']);
  });

  it.each([
    ['before', (stop, inner) => [takeUntil(stop), switchMap(() => inner)]],
    ['after', (stop, inner) => [switchMap(() => inner), takeUntil(stop)]],
  ])('stops a running inner stream with its scope, when takeUntil comes %s switchMap', async (_, operators) => {
    const [outer, inner, stop] = [createEmitter(), createEmitter(), createEmitter()];
    const scope = own(new Scope());
    scope.add(outer.event.pipe(...operators(stop.event, inner.event), take(5)).subscribe());
    outer.emit();
    await sleep();
    expect(inner.handlerCount).toBe(1);

    scope.dispose();

    expect([outer, inner, stop].map((emitter) => emitter.handlerCount)).toEqual([0, 0, 0]);
  });

  it.each([
    [() => stream(5), /^input must be an Observable, a promise or an iterable, not 5$/],
    [() => new EventStream(5), /^subscribe must be a function/],
    [() => stream([]).pipe(undefined), /^operator must be a function/],
    [
      () => stream([]).subscribe('log'),
      /^handler must be a function, or an observer with next, error or complete, not 'log'$/,
    ],
    [() => stream([]).subscribe({ onNext() {} }), /^handler must be .* not this Object$/],
    [() => stream([]).subscribe(createEmitter()), /^handler must be .* not this Emitter$/],
    [() => stream([]).subscribe(null, []), /^options must be an object, not this Array$/],
    [() => stream([]).subscribe({ next: 1 }), /^observer.next must be a function/],
    [() => stream([]).subscribe(null, null, 1), /^complete must be a function/],
    [() => stream([]).subscribe(null, 1), /^options must be an object/],
    [() => stream([]).subscribe(null, { key: 1 }), /^A key of options must be signal, not 'key'$/],
  ])('refuses a wrong argument: %s', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});

it.each([
  ['an event', (event) => event],
  ['a pipe', (event) => event.pipe(tap())],
])("looks up an observer's methods on each call, for %s", (_, toSource) => {
  const [emitter, calls] = [createEmitter(), []];
  const observer = {
    next() {
      calls.push('old');
      this.next = () => calls.push('new');
      this.complete = () => calls.push('complete');
    },
  };
  toSource(emitter.event).subscribe(observer);
  emitter.emit();
  emitter.emit();
  emitter.dispose();
  expect(calls).toEqual(['old', 'new', 'complete']);
});

it('keeps a connectable connectable, also across calls of pipe', () => {
  const emitter = createEmitter();
  const counted = emitter.event.pipe(publishReplay(1)).pipe(refCount());
  const published = emitter.event.pipe(publish());
  const calls = [];
  const subscribe = (source, name) => source.subscribe((n) => calls.push(`${name} ${n}`));
  const subscriptions = [subscribe(counted, 'first'), subscribe(published, 'published')];
  emitter.emit(1);
  subscriptions.push(subscribe(counted, 'second'), published.connect());
  subscriptions.shift().dispose();
  emitter.emit(2);
  for (const subscription of subscriptions) subscription.unsubscribe();
  expect([calls, emitter.observed]).toEqual([['first 1', 'second 1', 'second 2', 'published 2'], false]);
});

it('runs the operator of a subclass that lifts itself', () => {
  class Ones extends EventStream {
    constructor() {
      super((subscriber) => subscriber.next(1));
    }
    lift(operator) {
      return Object.assign(new Ones(), { source: this, operator });
    }
  }
  expect(logOf(new Ones().pipe(map((n) => n + 1)))).toEqual([2]);
});

it('takes a source whose connect is no method for an ordinary one', () => {
  const source = Object.assign(of(1), { connect: new Subject() });
  expect(logOf(stream(source))).toEqual([1, 'complete']);
});
