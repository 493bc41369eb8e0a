import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { Emitter, EventBus, fromEvent, iterate, nextEvent, Property, Scope, stream, weak } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { EventSocket, linkBus } from 'belfry/socket';
import { failOnLeaks, record } from 'belfry/testing';
import { map, merge, NEVER, Observable, of, share, shareReplay, switchMap, takeUntil, throwError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collectGarbage, createEmitter, logOf, own, thrownBy } from '../../support/helpers';

const lines = readFileSync(import.meta.filename, 'utf8').split('\n');
/** The source text at a site, so that no test depends on a line number. */
const textAt = (site) =>
  site.startsWith(`${import.meta.filename}:`) ? lines[site.split(':').at(-1) - 1].trim() : site;
const track = (options?) => own(trackSubscriptions(options));
const listed = (tracker) => tracker.live().map(({ name, site }) => [name, textAt(site)]);

describe('live', () => {
  const custom = (source) => new Observable((subscriber) => source.subscribe((value) => subscriber.next(value)));
  const subscribers = {
    direct: (event) => event.subscribe(() => {}),
    piped: (event) => event.pipe(map(String)).pipe(map(String)).subscribe(),
    custom: (event) => event.pipe(custom).subscribe(),
    shared: (event) => event.pipe(share(), takeUntil(new Emitter().event)).subscribe(),
    plain: (event) => merge(event, NEVER).subscribe(),
    wrapped: (event) => stream(merge(event, NEVER)).subscribe(),
    iterated: (event) => iterate(event),
    recorded: (event) => record(event),
    awaited: (event) => void nextEvent(event).catch(() => {}),
  };

  it.each(Object.keys(subscribers))('lists a %s subscription once, at its own line', (kind) => {
    const emitter = createEmitter({ name: 'saved' });
    emitter.event.subscribe();
    const tracker = track();
    const teardown = subscribers[kind](emitter.event.withPriority(3));
    expect(tracker.live()).toEqual([{ name: 'saved', priority: 3, site: expect.any(String), age: expect.any(Number) }]);
    expect(textAt(tracker.live()[0].site)).toMatch(new RegExp(`^${kind}:`));
    if (teardown) (teardown.dispose ?? teardown.unsubscribe).call(teardown);
    else emitter.emit();
    expect(tracker.live()).toEqual([]);
  });

  it("lists none of Belfry's own workings", () => {
    const tracker = track();
    const [bus, property] = [own(new EventBus()), own(new Property(0, { name: 'count' }))];
    const socket = own(new EventSocket(() => new Promise(() => {}), { WebSocket: class {} }));
    const topic = socket.topic({ subscribe: 1, match: Boolean });
    property.subscribe();
    bus.events.observe({ a() {}, b() {} });
    linkBus(bus, socket, { events: [] });
    topic.subscribe();
    socket.request(1, Boolean).catch(() => {});
    own(fromEvent(new EventEmitter(), 'data').subscribe());
    expect(listed(tracker)).toEqual([
      ['count', 'property.subscribe();'],
      ['a, b', expect.stringMatching(/^bus.events.observe/)],
      ['linkBus', expect.stringMatching(/^linkBus/)],
      ['EventSocket.messages', 'topic.subscribe();'],
      ['EventSocket.messages', expect.stringMatching(/^socket.request/)],
      ['data', expect.stringMatching(/^own.fromEvent/)],
    ]);
  });

  it('counts an inner stream with its pipe, and what a handler or activate subscribes by itself', () => {
    const tracker = track();
    const inner = createEmitter({ name: 'inner' });
    const activate = () => inner.event.subscribe();
    const outer = createEmitter({ name: 'outer', activate });
    const handler = () => inner.event.pipe(map(String)).subscribe();
    own(outer.event.pipe(switchMap(() => inner.event)).subscribe());
    outer.emit();
    own(new Property(0)).subscribe(handler);
    expect(listed(tracker).map(([name, text]) => `${name} ${text.split(/[ (]/, 2).join(' ')}`)).toEqual([
      'outer own outer.event.pipe',
      'inner const activate',
      '(unnamed) own new',
      'inner const handler',
    ]);
  });

  it('shows the connection that shareReplay leaves behind, once its users are gone', () => {
    const tracker = track();
    const shared = createEmitter().event.pipe(shareReplay(1));
    const first = shared.subscribe();
    const second = shared.subscribe();
    first.dispose();
    expect(listed(tracker)).toEqual([['(unnamed)', 'const second = shared.subscribe();']]);
    second.dispose();
    expect(listed(tracker)).toEqual([['(unnamed)', 'const first = shared.subscribe();']]);
  });

  it('keeps nothing alive, and drops a weak subscription with its owner', async () => {
    const tracker = track();
    const emitter = createEmitter();
    const ref = (() => {
      const owner = {};
      emitter.event.pipe(weak(owner)).subscribe(() => owner);
      return new WeakRef(owner);
    })();
    expect(tracker.live()).toHaveLength(1);
    await collectGarbage();
    expect([ref.deref(), tracker.live()]).toEqual([undefined, []]);
  });
});

describe('the tracker', () => {
  it('streams changes without listing that, and stops on disposal', () => {
    const [tracker, other, emitter] = [track(), track(), createEmitter({ name: 'saved', maxHandlers: 1 })];
    const log = logOf(tracker.changes.pipe(map(({ type, name }) => `${type} ${name} ${tracker.live().length}`)));
    emitter.event.pipe(map(String)).subscribe().dispose();
    tracker.dispose();
    emitter.event.subscribe();
    expect(() => emitter.event.subscribe()).toThrow(RangeError);
    expect([log, tracker.live(), other.live().length]).toEqual([
      ['subscribe saved 1', 'dispose saved 0', 'complete'],
      [],
      1,
    ]);
  });

  it('throws from assertNone, grouped by site', () => {
    const [tracker, emitter] = [track(), createEmitter({ name: 'saved' })];
    tracker.assertNone();
    emitter.event.subscribe();
    for (let n = 0; n < 3; n++) emitter.event.subscribe();
    const [one, three] = tracker.live().map(({ site }) => site);
    expect(thrownBy(() => tracker.assertNone()).message).toBe(
      `4 subscriptions are still live:\n  3 × ${three} (saved)\n  1 × ${one} (saved)`,
    );
  });

  it('warns once of the site that piles handlers on one event, and not of churn or spread', () => {
    const onWarning = vi.fn();
    const bus = own(new EventBus());
    track({ warnAt: 5, onWarning });
    for (let n = 0; n < 9; n++) bus.event(`spread ${n}`).subscribe();
    for (let n = 0; n < 9; n++) bus.event('churn').subscribe(null, { key: 'one' });
    bus.event('pile').subscribe();
    for (let pile = 0; pile < 9; pile++) bus.event('pile').subscribe();
    expect(onWarning.mock.calls.map(([{ name, count, site }]) => [name, count, textAt(site)])).toEqual([
      ['pile', 4, expect.stringContaining('let pile')],
    ]);
    expect(() => trackSubscriptions({ warnAt: 0 })).toThrow(/^options.warnAt must be/);
  });
});

describe('belfry/testing', () => {
  it('fails a test that leaks, names the line, and starts the next one clean', () => {
    const hooks = {};
    failOnLeaks({ beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) });
    const leaking = () => createEmitter().event.pipe(map(String)).subscribe();
    hooks.before();
    leaking();
    expect(textAt(/1 × (\S+)/.exec(thrownBy(hooks.after).message)[1])).toMatch(/^const leaking/);
    hooks.before();
    expect(hooks.after).not.toThrow();
    expect(() => failOnLeaks()).toThrow(/^beforeEach must be a function/);
  });

  it('records values, errors and completion', () => {
    expect(record(of(1, 2))).toMatchObject({ values: [1, 2], error: undefined, completed: true });
    expect(record(throwError(() => 'failed'))).toMatchObject({ values: [], error: 'failed', completed: false });
  });
});

it('leaves its scope when it is disposed', () => {
  const scope = own(new Scope());
  scope.add(trackSubscriptions()).dispose();
  expect(scope.size).toBe(0);
});
