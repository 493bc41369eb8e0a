import { Property, nextEvent, stream } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { failOnLeaks, record } from 'belfry/testing';
import {
  combineLatest,
  debounceTime,
  interval,
  map,
  merge,
  NEVER,
  Observable,
  of,
  share,
  Subject,
  switchMap,
  takeUntil,
  tap,
} from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { connected } from '../../socket/server';
import { collectGarbage, createEmitter, own, throwing, thrownBy } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { textAt } from '../lines';

const track = (options?) => own(trackSubscriptions({ rxjs: true, ...options }));
const texts = (tracker) => tracker.live().map(({ site }) => textAt(site));
const byHand = (source) => new Observable((subscriber) => source.subscribe((value) => subscriber.next(value)));

describe('rxjs: true', () => {
  const subscribers = {
    bare: () => interval(1e6).subscribe(),
    piped: (subject) => subject.pipe(map(String), debounceTime(1e6), takeUntil(NEVER)).subscribe(() => {}),
    combined: (subject) => combineLatest([subject, of(1), interval(1e6)]).subscribe({ next() {} }),
    switched: (subject) => subject.pipe(switchMap(() => interval(1e6))).subscribe(),
    shared: (subject) => subject.pipe(share()).subscribe(),
    custom: (subject) => subject.pipe(byHand, byHand).subscribe(),
    wrapped: (subject) => stream(subject.pipe(byHand)).subscribe(),
    mixed: (subject, event) => merge(event, event.pipe(map(String)), subject).subscribe(),
    late: (subject, event) => subject.pipe(switchMap(() => event)).subscribe(),
    seeded: (_, event) => merge(new Property(1).pipe(switchMap(() => event))).subscribe(),
    belfry: (_, event) => event.pipe(map(String), byHand).subscribe(),
    recorded: (subject) => record(subject),
  };

  it.each(Object.keys(subscribers))('lists a %s subscription once, at its own line', (kind) => {
    const [tracker, subject, changes] = [track(), new Subject(), []];
    own(tracker.changes.subscribe(({ type }) => changes.push(type)));
    const subscription = subscribers[kind](subject, createEmitter().event);
    subject.next(1);
    expect(texts(tracker)).toEqual([expect.stringMatching(new RegExp(`^${kind}:`))]);
    (subscription.dispose ?? subscription.unsubscribe).call(subscription);
    expect([tracker.live(), changes]).toEqual([[], ['subscribe', 'dispose']]);
  });

  it('lists what a handler subscribes, and what an operator left behind', () => {
    const tracker = track();
    const handler = () => own(NEVER.subscribe());
    const effect = () => own(NEVER.subscribe());
    of(1).pipe(tap(effect)).subscribe(handler);
    expect(texts(tracker)).toEqual([expect.stringMatching(/^const effect/), expect.stringMatching(/^const handler/)]);
  });

  it("lists a helper's subscription, and names a plain pipe after its event", () => {
    const [tracker, subject] = [track(), new Subject()];
    void nextEvent(subject);
    own(merge(NEVER, createEmitter({ name: 'saved' }).event).subscribe());
    expect(tracker.live().map(({ name }) => name)).toEqual(['(unnamed)', 'saved']);
    expect(texts(tracker)[0]).toBe('void nextEvent(subject);');
    subject.next(1);
    expect(tracker.live()).toHaveLength(1);
  });

  it("lists none of a socket's own workings", async () => {
    const [tracker, plain] = [track(), track({ rxjs: false })];
    const { socket, cut } = await connected({ heartbeat: { message: 'ping' }, closeWhenIdle: 1e6 });
    socket.request(1, () => false).catch(() => {});
    await cut();
    expect(texts(tracker)).toEqual(texts(plain));
    expect(tracker.live()).toHaveLength(4);
  });

  it('changes nothing for a tracker without it', () => {
    const [tracker, { event }] = [track({ rxjs: false }), createEmitter({ name: 'saved' })];
    track();
    own(NEVER.subscribe());
    own(merge(event, NEVER).subscribe());
    own(event.pipe(map(String), byHand).subscribe());
    expect(texts(tracker)).toEqual([expect.stringMatching(/^own.merge/), expect.stringMatching(/^own.event/)]);
  });

  it('leaves observers as RxJS treats them', async () => {
    track();
    const [subject, log] = [new Subject(), []];
    const observer = {
      next() {
        log.push(this === observer);
        this.next = throwing('from next');
        this.complete = () => log.push('complete');
      },
    };
    subject.subscribe(observer);
    subject.subscribe(null, null, () => log.push('positional'));
    subject.next(1);
    subject.next(2);
    subject.complete();
    new Observable(throwing('unhandled')).subscribe({});
    expect([log, await takeReports()]).toEqual([
      [true, 'complete', 'positional'],
      ['from next', 'unhandled'],
    ]);
  });

  it('lists nothing for a subscribe that throws', () => {
    const [tracker, closed] = [track(), new Subject()];
    closed.unsubscribe();
    expect(() => closed.subscribe()).toThrow('object unsubscribed');
    expect(tracker.live()).toEqual([]);
  });

  it('warns of a pile on one subject, whatever the pipe', () => {
    const [onWarning, subject] = [vi.fn(), new Subject()];
    track({ warnAt: 3, onWarning });
    for (let n = 0; n < 5; n++) own(subject.pipe(map(String)).subscribe());
    expect(onWarning.mock.calls.map(([{ count }]) => count)).toEqual([3]);
  });

  it('keeps nothing alive', async () => {
    const tracker = track();
    const ref = (() => {
      const subject = new Subject();
      subject.subscribe(() => subject);
      return new WeakRef(subject);
    })();
    await collectGarbage();
    expect([ref.deref(), tracker.live().length]).toEqual([undefined, 1]);
  });

  it('wraps subscribe until the last tracker that wants it has gone', () => {
    const original = Observable.prototype.subscribe;
    const isWrapped = () => Observable.prototype.subscribe !== original;
    const [first, second] = [track(), track()];
    first.dispose();
    first.dispose();
    expect(isWrapped()).toBe(true);
    second.dispose();
    expect(isWrapped()).toBe(false);
    expect(() => trackSubscriptions({ rxjs: 1 })).toThrow(/^options.rxjs must be a boolean/);
  });

  it("leaves another tool's wrapper in place", () => {
    const original = Observable.prototype.subscribe;
    own(() => (Observable.prototype.subscribe = original));
    const tracker = track();
    const spy = vi.spyOn(Observable.prototype, 'subscribe');
    tracker.dispose();
    expect([Observable.prototype.subscribe, record(of(1)).values]).toEqual([spy, [1]]);
  });

  it('takes its wrapper off at the next call, if another tool puts it back', () => {
    const original = Observable.prototype.subscribe;
    const tracker = track();
    const spy = vi.spyOn(Observable.prototype, 'subscribe');
    tracker.dispose();
    spy.mockRestore();
    expect([record(of(1)).values, Observable.prototype.subscribe]).toEqual([[1], original]);
  });

  it.each([
    ['as an option', (hooks) => failOnLeaks(hooks, { rxjs: true })],
    ['beside the hooks', (hooks) => failOnLeaks({ ...hooks, rxjs: true })],
  ])('fails a test when failOnLeaks gets it %s', (_, register) => {
    const hooks = {};
    register({ beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) });
    hooks.before();
    own(interval(1e6).subscribe());
    expect(textAt(/1 × (\S+)/.exec(thrownBy(hooks.after).message)[1])).toBe('own(interval(1e6).subscribe());');
  });
});
