import { derive, fromCallback, iterate, Lifecycle, nextEvent, Property, stream } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { EventSocket } from 'belfry/socket';
import {
  BehaviorSubject,
  firstValueFrom,
  interval,
  map,
  merge,
  NEVER,
  Observable,
  share,
  shareReplay,
  Subject,
  switchMap,
  timer,
} from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, own, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { textAt } from '../lines';

function watchOutlived(rxjs = false) {
  const named = [];
  own(trackSubscriptions({ rxjs, onOutlived: ({ name, site }) => named.push(`${name}: ${textAt(site)}`) }));
  return named;
}

function start(setup) {
  const lifecycle = own(new Lifecycle(setup));
  lifecycle.start();
  return lifecycle;
}

const createSocket = () =>
  own(new EventSocket(() => new Promise(() => {}), { WebSocket: class {}, closeWhenIdle: 1e6 }));

describe.each([false, true])('onOutlived, with rxjs: %s', (rxjs) => {
  const leaks = {
    direct: (event) => event.subscribe(() => {}),
    piped: (event) => event.pipe(map(String)).subscribe(),
    plain: (event) => merge(event, NEVER).subscribe(),
    shared: (event) => event.pipe(share()).subscribe(),
    iterated: (event) => iterate(event),
    awaited: (event) => nextEvent(event).catch(() => {}),
    promised: (event) => firstValueFrom(event).catch(() => {}),
    nested: (event, scope) => scope.add(new Property(0).subscribe(() => event.subscribe())),
  };

  it.each(Object.keys(leaks))('names a %s subscription on the first stop, and once', (kind) => {
    const [named, { event }] = [watchOutlived(rxjs), createEmitter({ name: 'saved' })];
    const lifecycle = start((scope) => {
      scope.add(event.subscribe());
      leaks[kind](event, scope);
    });
    expect(named).toEqual([]);
    lifecycle.stop();
    lifecycle.dispose();
    expect(named).toEqual([expect.stringMatching(new RegExp(`^saved: ${kind}:`))]);
  });

  const byHand = (source) => new Observable((subscriber) => source.subscribe((value) => subscriber.next(value)));
  const sharedSources = {
    share: (event) => event.pipe(share()),
    shareReplay: (event) => event.pipe(shareReplay(1)),
    'share over plain RxJS': (event) => merge(event, interval(1e6)).pipe(share()),
    'share over an operator written by hand': (event) => merge(event).pipe(byHand, share()),
    'share over a callback': (event) => fromCallback((handler) => event.subscribe(handler)).pipe(share()),
    'share that lingers': (event) => stream(merge(event).pipe(share({ resetOnRefCountZero: () => timer(1e6) }))),
    activate: (event) => createEmitter({ activate: () => merge(event, NEVER).subscribe() }).event,
    'a derived property': () => derive([new Property(1), new BehaviorSubject(2)], (a, b) => a + b),
    'a topic': () => createSocket().topic({ subscribe: 1, match: Boolean }),
  };

  it.each(Object.keys(sharedSources))('passes over what %s keeps for others', (kind) => {
    const named = watchOutlived(rxjs);
    const shared = sharedSources[kind](createEmitter().event);
    const lifecycles = [1, 2].map(() => start((scope) => scope.add(shared.subscribe())));
    for (const lifecycle of lifecycles) lifecycle.stop();
    expect(named).toEqual([]);
  });

  it("passes over a socket's session and timers", () => {
    const [named, socket] = [watchOutlived(rxjs), createSocket()];
    start(() => socket.send('hello')).stop();
    const asking = createSocket();
    start(({ signal }) => asking.request(1, Boolean, { signal }).catch(() => {})).stop();
    expect([named, socket.status.value, asking.status.value]).toEqual([[], 'connecting', 'connecting']);
  });

  it("passes over what others subscribe because of the setup's raise", () => {
    const [named, opened, { event }, subject] = [watchOutlived(rxjs), createEmitter(), createEmitter(), new Subject()];
    opened.event.subscribe(() => event.subscribe());
    own(subject.pipe(switchMap(() => merge(event).pipe(share()))).subscribe());
    start(() => {
      opened.emit();
      subject.next(1);
    }).stop();
    expect(named).toEqual([]);
  });

  it('names a plain subscription only with rxjs: true', () => {
    const [named, original] = [watchOutlived(rxjs), Observable.prototype.subscribe];
    start(() => own(interval(1e6).subscribe())).stop();
    expect(named).toEqual(rxjs ? [expect.stringMatching(/^.unnamed.: start/)] : []);
    expect(Observable.prototype.subscribe).toBe(original);
  });
});

describe('onOutlived', () => {
  it('waits for every teardown, however the scope ends, and leaves its size alone', () => {
    const [named, { event }] = [watchOutlived(), createEmitter({ name: 'saved' })];
    let ownScope;
    const lifecycle = start((scope) => {
      const subscription = event.subscribe();
      scope.add(() => subscription.dispose());
      scope.add(() => lifecycle.stop());
      scope.add(throwing('from a teardown'));
      event.subscribe(null, { signal: scope.signal });
      event.subscribe(null, { key: 'leak' });
      ownScope = scope;
    });
    expect(ownScope.size).toBe(3);
    expect(() => ownScope.dispose()).toThrow('from a teardown');
    expect(named).toEqual(["saved: event.subscribe(null, { key: 'leak' });"]);
  });

  it('names what a setup leaves when it throws, or stops midway', () => {
    const [named, { event }] = [watchOutlived(), createEmitter({ name: 'saved' })];
    const failing = () => event.subscribe() && throwing('failed')();
    const stopping = (scope) => scope.dispose() ?? event.subscribe();
    expect(() => start(failing)).toThrow('failed');
    start(stopping);
    expect(named).toEqual([expect.stringContaining('const failing'), expect.stringContaining('const stopping')]);
  });

  it('holds the innermost setup answerable, and none for what comes later', () => {
    const [named, emitter] = [watchOutlived(), createEmitter({ name: 'saved' })];
    let inner;
    const outer = start((scope) => {
      inner = start(() => emitter.event.subscribe());
      scope.add(emitter.event.subscribe(() => emitter.event.subscribe()));
    });
    emitter.emit();
    outer.stop();
    expect(named).toEqual([]);
    inner.stop();
    expect(named).toEqual([expect.stringContaining('inner = start')]);
  });

  it('reports a callback that throws, and goes on', async () => {
    const { event } = createEmitter();
    own(trackSubscriptions({ onOutlived: throwing('from onOutlived') }));
    start(() => [event.subscribe(), event.subscribe()]).stop();
    expect(await takeReports()).toEqual(['from onOutlived', 'from onOutlived']);
    expect(() => trackSubscriptions({ onOutlived: true })).toThrow(/^options.onOutlived must be a function/);
  });

  it('tells a tracker only of what it saw subscribe, and nothing after its disposal', () => {
    const [named, { event }] = [[], createEmitter()];
    const early = trackSubscriptions({ onOutlived: () => named.push('early') });
    const lifecycle = start(() => event.subscribe());
    own(trackSubscriptions({ onOutlived: () => named.push('late') }));
    early.dispose();
    lifecycle.stop();
    expect(named).toEqual([]);
  });
});
