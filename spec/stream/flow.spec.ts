import { EventBus, fromCallback, isolate, once, pausable, Property, stream } from 'belfry';
import {
  combineLatest,
  concatWith,
  config,
  map,
  merge,
  mergeWith,
  NEVER,
  Observable,
  of,
  share,
  Subject,
  switchMap,
  takeUntil,
} from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createEmitter, own, sleep, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

function createReporting(options?) {
  const errors = [];
  return { errors, emitter: createEmitter({ ...options, onError: (error) => errors.push(error) }) };
}

const byHand = (source) => new Observable((subscriber) => source.subscribe((value) => subscriber.next(value)));

describe("a piped handler's error", () => {
  it.each([
    ['a property of events', (event) => new Property(event).pipe(switchMap((inner) => inner))],
    ['another emitter', (event) => createEmitter().event.pipe(mergeWith(event))],
    ['combineLatest', (event) => stream(combineLatest([of(1), event]))],
    ['a shared merge', (event) => stream(merge(NEVER, event).pipe(share()))],
    ['isolate and pausable', (event) => event.pipe(isolate(map(String)), pausable(NEVER))],
    ['an operator written by hand', (event) => event.pipe(byHand)],
    ['the same after a pipe', (event) => event.pipe(map(String)).pipe(byHand)],
    ['a property that it switches to', (event) => event.pipe(switchMap(() => new Property(1)))],
    ['a replay that it switches to', (event) => event.pipe(switchMap(() => replaying().event))],
  ])('goes to the raise in progress, behind %s', (_, pipe) => {
    const { emitter, errors } = createReporting();
    const subscription = own(pipe(emitter.event).subscribe(throwing('failed')));
    emitter.emit();
    expect([errors, thrownBy(() => emitter.emitUntil()), subscription.closed]).toEqual([['failed'], 'failed', false]);
  });

  function replaying() {
    const emitter = createEmitter({ replay: 1 });
    emitter.emit(1);
    return emitter;
  }

  it('goes to the innermost raise', () => {
    const [outer, inner] = [createReporting(), createReporting()];
    own(
      stream(merge(outer.emitter.event, inner.emitter.event)).subscribe((name) => [
        name === 'outer' && inner.emitter.emit('inner'),
        throwing(name)(),
      ]),
    );
    outer.emitter.emit('outer');
    expect([outer.errors, inner.errors]).toEqual([['outer'], ['inner']]);
  });

  it('is not blamed on a raise whose handler merely set off another stream', async () => {
    const [bus, subject] = [own(new EventBus()), new Subject()];
    own(stream(subject).subscribe((n) => throwing(n)()));
    bus.event('a').subscribe(() => subject.next(1));
    bus
      .event('a')
      .pipe(once())
      .subscribe({ next: () => subject.next(2), complete: () => subject.next(3) });
    bus.observe({ a: () => subject.next(4) });
    expect([bus.emitUntil('a'), await takeReports()]).toEqual([undefined, [1, 2, 3, 4]]);
  });
});

describe("a teardown's error, when nobody disposed", () => {
  it.each([
    ['once', (event) => event.pipe(once())],
    ['once in mid-pipe', (event) => event.pipe(once(), concatWith(NEVER))],
    ['once inside a merge', (event) => merge(event.pipe(once()), NEVER)],
    ['the notifier of takeUntil', (event) => NEVER.pipe(takeUntil(event))],
  ])('goes to the raise that ended %s', (_, pipe) => {
    const { emitter, errors } = createReporting({ activate: () => throwing('teardown') });
    own(pipe(emitter.event).subscribe());
    emitter.emit();
    expect([errors, emitter.observed]).toEqual([['teardown'], false]);
  });

  it('is reported when the value that ends the pipe comes from activate itself', async () => {
    const activate = (emitter) => (emitter.emit(), throwing('teardown'));
    createEmitter({ activate }).event.pipe(once()).subscribe();
    expect(await takeReports()).toEqual(['teardown']);
  });

  it('is reported outside a raise', async () => {
    let fire;
    fromCallback((handler) => (fire = handler) && throwing('detach'))
      .pipe(once())
      .subscribe();
    fire();
    const stop = new Subject();
    createEmitter({ activate: () => throwing('activate') })
      .event.pipe(takeUntil(stop))
      .subscribe();
    stop.next();
    expect(await takeReports()).toEqual(['detach', 'activate']);
  });
});

it('tells onStoppedNotification what comes after the end, as RxJS does', async () => {
  const seen = [];
  config.onStoppedNotification = (notification) => seen.push(notification);
  onTestFinished(() => (config.onStoppedNotification = null));
  const source = new Observable((subscriber) => {
    subscriber.complete();
    subscriber.next(1);
    subscriber.complete();
    throw 'late';
  });
  source.subscribe();
  await sleep();
  const expected = seen.splice(0);
  stream(source).subscribe();
  await sleep();
  expect([seen, seen.length]).toEqual([expected, 3]);
});
