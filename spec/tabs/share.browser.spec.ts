import { Property } from 'belfry';
import { concat, finalize, NEVER, of, range, Subject } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { deferred, logOf } from '../support/helpers';
import { takeReports } from '../support/reports';
import { describeOneTab } from './contract';
import { eventually, joinAll, rejectionOf, uniqueName } from './support';

describe('one tab', () => describeOneTab('leader'));

describe('several tabs', () => {
  it('opens the source in the leader alone, and in the next once the first has disposed of it', async () => {
    const calls = [];
    const tabs = await joinAll({ open: () => (calls.push('open'), { dispose: () => calls.push('dispose') }) }, 3);
    expect(tabs.map(({ role }) => role.value)).toEqual(['leader', 'follower', 'follower']);

    tabs[0].dispose();
    await eventually(() => tabs.map(({ role }) => role.value)).toEqual(['idle', 'leader', 'follower']);
    expect(calls).toEqual(['open', 'dispose', 'open']);
  });

  it('runs a stream once for all tabs, until the last has left', async () => {
    const calls = [];
    const values = new Subject();
    const room = () => (calls.push('join'), values.pipe(finalize(() => calls.push('leave'))));
    const [leader, b, c] = await joinAll({ streams: { room } }, 3);
    const subscription = b.streams.room().subscribe();
    const log = logOf(c.streams.room());
    await Promise.all([b.calls.ping(), c.calls.ping()]);
    subscription.dispose();
    await b.calls.ping();
    values.next(1);
    await eventually(() => log).toEqual([1]);
    expect(calls).toEqual(['join']);

    c.dispose();
    await eventually(() => calls).toEqual(['join', 'leave']);
    expect(leader.role.value).toBe('leader');
  });

  it("gives a later tab a property's current value, and the others nothing new", async () => {
    const property = new Property(1);
    const [a, b] = await joinAll({ streams: { property: () => property } }, 2);
    const early = logOf(a.streams.property());
    await a.calls.ping();
    property.value = 2;
    const late = logOf(b.streams.property());
    await b.calls.ping();
    property.value = 3;
    await eventually(() => [early, late]).toEqual([
      [1, 2, 3],
      [2, 3],
    ]);
  });

  it('resumes after a value that came before the only remaining tab subscribed', async () => {
    const lines = ({ last = 0 }) => concat(of(last + 1), NEVER);
    const [a, b] = await joinAll({ streams: { lines } }, 2);
    logOf(a.streams.lines());
    await a.calls.ping();
    await a.calls.ping();
    const late = logOf(b.streams.lines());
    await b.calls.ping();
    a.dispose();
    await eventually(() => late).toEqual([2]);
  });

  it('gives a tab the values that are emitted while its subscription is on its way', async () => {
    const values = new Subject();
    const [a, b] = await joinAll({ streams: { values: () => values } }, 2);
    logOf(a.streams.values());
    await a.calls.ping();
    const log = logOf(b.streams.values());
    values.next(1);
    values.next(2);
    await b.calls.ping();
    expect(log).toEqual([1, 2]);
  });

  it('resumes after the last value, even in a leader that has only just subscribed', async () => {
    const numbers = ({ last = 0 }) => concat(range(last + 1, 3), NEVER);
    const [a, b, c] = await joinAll({ streams: { numbers } }, 3);
    const [log, errors] = [logOf(c.streams.numbers()), logOf(c.errors)];
    await eventually(() => log).toEqual([1, 2, 3]);
    a.dispose();
    const newcomer = logOf(b.streams.numbers());

    await eventually(() => [log, newcomer]).toEqual([
      [1, 2, 3, 4, 5, 6],
      [4, 5, 6],
    ]);
    expect(errors).toEqual([]);
  });

  it("doesn't complete the streams of other tabs when the leader's source completes on disposal", async () => {
    const open = () => {
      const values = new Subject();
      return { values, dispose: () => values.complete() };
    };
    const [a, b] = await joinAll({ open, streams: { values: ({ source }) => concat(of('hi'), source.values) } }, 2);
    const log = logOf(b.streams.values());
    await b.calls.ping();
    a.dispose();
    await eventually(() => log).toEqual(['hi', 'hi']);
  });

  it('rejects a call whose leader goes, and has the next leader run one that had not started', async () => {
    const runs = [];
    const calls = { slow: () => new Promise(() => runs.push('slow')), quick: () => runs.push('quick') };
    const [a, b] = await joinAll({ calls }, 2);
    const slow = rejectionOf(b.calls.slow());
    await eventually(() => runs).toEqual(['slow']);
    a.dispose();
    await b.calls.quick();

    expect(await slow).toMatchObject({ name: 'TabsError', code: 'leader-lost' });
    expect(runs).toEqual(['slow', 'quick']);
  });

  it("aborts a call's signal when the caller's tab leaves", async () => {
    const started = deferred();
    const [, b] = await joinAll({ calls: { wait: ({ signal }) => new Promise(() => started.resolve(signal)) } }, 2);
    b.calls.wait().catch(() => {});
    const signal = await started.promise;
    b.dispose();
    await eventually(() => signal.aborted).toBe(true);
  });

  it("aborts a call's signal when another tab cancels it", async () => {
    const started = deferred();
    const [, b] = await joinAll({ calls: { wait: ({ signal }) => new Promise(() => started.resolve(signal)) } }, 2);
    const call = rejectionOf(b.with({ timeout: 1 }).calls.wait());
    const signal = await started.promise;
    await eventually(() => signal.aborted).toBe(true);
    expect(await call).toMatchObject({ code: 'request-timeout' });
  });

  it('gives a clear error for a stream or call that the leader lacks', async () => {
    const { createTab } = await joinAll({}, 1);
    const newer = createTab({ streams: { fresh: () => NEVER }, calls: { toString: () => 1 } });
    const log = logOf(newer.streams.fresh());
    const error = await rejectionOf(newer.calls.toString());

    expect(error).toMatchObject({ code: 'not-defined', message: expect.stringContaining("no call 'toString'") });
    expect(log).toMatchObject([{ error: { code: 'not-defined', message: expect.stringContaining("stream 'fresh'") } }]);
  });

  it('ignores stray messages on its channel', async () => {
    const name = uniqueName();
    const [a, b] = await joinAll({ streams: { one: () => concat(of(1), NEVER) } }, 2, name);
    const log = logOf(b.streams.one());
    const envelope = (...messages) => ({ belfry: 1, from: 'stranger', messages });
    const channel = new BroadcastChannel(`belfry/1/share/${name}`);
    for (const stray of [
      ...[null, undefined, 1, 'text', [], {}, { belfry: 1 }, { ...envelope({ type: 'leader' }), belfry: 2 }],
      ...[envelope(null), envelope({}), envelope({ type: 'resign' }), envelope({ type: 'call', term: 1 })],
      envelope(...[Infinity, 1, '9'].map((term) => ({ type: 'leader', term, sent: 0 }))),
      envelope({ type: 'next', key: '["one"]', count: 2, value: 'stray' }, { type: 'end', key: '["one"]', ids: [] }),
    ]) {
      channel.postMessage(stray);
    }
    channel.close();
    await b.calls.ping();
    expect([log, a.role.value, b.role.value]).toEqual([[1], 'leader', 'follower']);
  });

  it('works alone where the browser refuses locks', async () => {
    const request = vi.spyOn(navigator.locks, 'request').mockRejectedValue(new DOMException('', 'SecurityError'));
    onTestFinished(() => request.mockRestore());
    const [tab] = await joinAll({}, 1);
    expect(tab.role.value).toBe('alone');
  });
});

describe('a page that is suspended', () => {
  async function suspendAndResume(tab) {
    document.dispatchEvent(new Event('freeze'));
    expect(tab.role.value).toBe('idle');
    const call = tab.calls.ping();
    document.dispatchEvent(new Event('resume'));
    await call;
  }

  it("isn't confused with an element that has an event named freeze", async () => {
    const [tab] = await joinAll({}, 1);
    const grid = document.body.appendChild(document.createElement('div'));
    for (const type of ['freeze', 'pagehide']) grid.dispatchEvent(new Event(type, { bubbles: true }));
    grid.remove();
    expect(tab.role.value).toBe('leader');
  });

  it('reports a gap for a stream that starts over, and none for one that resumes or is a property', async () => {
    const streams = {
      plain: () => concat(of('plain'), NEVER),
      resuming: ({ last = 0 }) => concat(of(last + 1), NEVER),
      property: () => new Property('now'),
    };
    const [tab] = await joinAll({ streams }, 1);
    const logs = Object.values(tab.streams).map((stream) => logOf(stream()));
    await tab.calls.ping();
    await suspendAndResume(tab);

    expect(logs).toEqual([
      ['plain', 'plain'],
      [1, 2],
      ['now', 'now'],
    ]);
    expect(await takeReports()).toMatchObject([{ code: 'gap', message: expect.stringContaining("'plain'") }]);
  });
});

it("goes on with a stream that doesn't resume, although a subscriber has made its last value unfit for cloning", async () => {
  const values = new Subject();
  const [leader, follower] = await joinAll({ streams: { board: () => values } }, 2);
  const log = logOf(follower.streams.board());
  await follower.calls.ping();
  values.next({ cards: [] });
  await eventually(() => log.length).toBe(1);
  log[0].cards = new Proxy([], {});
  leader.dispose();
  await eventually(() => follower.role.value).toBe('leader');
  await eventually(() => values.observed).toBe(true);
  values.next('next');
  await eventually(() => log[1]).toBe('next');
});
