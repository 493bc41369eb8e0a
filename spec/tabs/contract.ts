import { derive, Property, Scope } from 'belfry';
import { concat, NEVER, Observable, of, retry, Subject, throwError } from 'rxjs';
import { expect, it } from 'vitest';
import { deferred, logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import { eventually, rejectionOf, tabsOf } from './support';

/** What holds for a single tab, with and without Web Locks. `role` is the one that it takes. */
export function describeOneTab(role) {
  const createTab = (definition) => tabsOf(definition)();

  it('starts nothing until first use, and disposes of the source at the end', async () => {
    const calls = [];
    const tab = createTab({
      open: () => (calls.push('open'), { dispose: () => calls.push('dispose') }),
      streams: { never: () => NEVER },
    });
    const roles = logOf(tab.role);
    const stream = tab.streams.never();
    await takeReports();
    expect(calls).toEqual([]);

    const values = logOf(stream);
    await eventually(() => tab.role.value).toBe(role);
    tab.dispose();
    tab.dispose();

    expect([calls, values, roles]).toEqual([['open', 'dispose'], ['complete'], ['idle', role, 'idle', 'complete']]);
  });

  it('keeps the name and code of an error that is a value or a result', async () => {
    const fields = { name: 'SocketError', message: 'A gap', code: 'gap' };
    const error = Object.assign(new Error(), fields);
    const tab = createTab({ streams: { errors: () => new Property(error) }, calls: { check: () => error } });
    const values = logOf(tab.streams.errors());
    expect(await tab.calls.check()).toMatchObject(fields);
    await eventually(() => values).toMatchObject([fields]);
  });

  it('has a role that works as any property', async () => {
    const tab = createTab({ calls: { ping() {} } });
    const changes = logOf(tab.role.changes);
    const hasJoined = logOf(derive(tab.role, (value) => value !== 'idle'));
    await tab.calls.ping();
    expect([changes, hasJoined]).toEqual([[{ previous: 'idle', value: role }], [false, true]]);
  });

  it('runs a stream once for equal arguments, until its last subscriber has left', async () => {
    const calls = [];
    const room = (_, { id }) =>
      new Observable((subscriber) => {
        calls.push(`join ${id}`);
        subscriber.next(id);
        return () => calls.push(`leave ${id}`);
      });
    const { streams } = createTab({ streams: { room } });
    const first = streams.room({ id: 1, tags: new Set(['a', 'b']) }).subscribe();
    const second = streams.room({ tags: new Set(['b', 'a']), id: 1 }).subscribe();
    const other = logOf(streams.room({ id: 2 }));
    await eventually(() => other).toEqual([2]);

    first.dispose();
    logOf(streams.room({ id: 3 }));
    await eventually(() => calls).toEqual(['join 1', 'join 2', 'join 3']);
    second.dispose();
    await eventually(() => calls).toEqual(['join 1', 'join 2', 'join 3', 'leave 1']);
  });

  it('tells apart arguments that JSON would confuse', async () => {
    const { streams } = createTab({ streams: { echo: (_, value) => concat(of(value), NEVER) } });
    const values = [
      ...[1, '1', 1n, null, undefined, NaN, [], {}, [1], ['1'], { a: undefined }, new Date(1), new Date(2), /a/, /b/],
      ...[new Map([[1, 2]]), new Map([[1, 3]]), new Set([1]), Uint8Array.of(1), Uint8Array.of(2)],
    ];
    const logs = values.map((value) => logOf(streams.echo(value)));
    await eventually(() => logs).toEqual(values.map((value) => [value]));
  });

  it('returns the same stream for equal arguments while it has subscribers', () => {
    const { streams } = createTab({ streams: { room: () => NEVER } });
    const stream = streams.room('a');
    logOf(stream);
    expect(streams.room('a')).toBe(stream);
  });

  it("gives a later subscriber a property's current value, and nothing of a plain stream's past", async () => {
    const [property, plain] = [new Property('a'), new Subject()];
    const { streams } = createTab({ streams: { property: () => property, plain: () => plain } });
    const early = [logOf(streams.property()), logOf(streams.plain())];
    await eventually(() => plain.observed).toBe(true);
    property.value = 'b';
    plain.next(1);
    await eventually(() => early).toEqual([['a', 'b'], [1]]);

    expect([logOf(streams.property()), logOf(streams.plain())]).toEqual([['b'], []]);
  });

  it('copies each value at the moment when it is emitted', async () => {
    const counts = () =>
      new Observable((subscriber) => {
        for (const value = { count: 0 }; value.count < 3; value.count++) subscriber.next(value);
        subscriber.complete();
      });
    const log = logOf(createTab({ streams: { counts } }).streams.counts());
    await eventually(() => log).toEqual([{ count: 0 }, { count: 1 }, { count: 2 }, 'complete']);
  });

  it('runs a stream afresh when it is subscribed to again after failing', async () => {
    let runs = 0;
    const { streams } = createTab({ streams: { flaky: () => (++runs < 3 ? throwError(() => 'no') : of(runs)) } });
    const log = logOf(streams.flaky().pipe(retry()));
    await eventually(() => log).toEqual([3, 'complete']);
  });

  it('gives the first values once to a subscriber that replaces another at once', async () => {
    const tab = createTab({ streams: { greeting: () => concat(of('hello'), NEVER) }, calls: { ping() {} } });
    await tab.calls.ping();
    tab.streams.greeting().subscribe().dispose();
    const log = logOf(tab.streams.greeting());
    await tab.calls.ping();
    expect(log).toEqual(['hello']);
  });

  it("keeps an error's name, message and code", async () => {
    const error = Object.assign(new Error('No entry'), { name: 'DoorError', code: 403 });
    const { streams, calls } = createTab({
      streams: { thrown: throwing(error), failed: () => throwError(() => error) },
      calls: {
        thrown: throwing(error),
        aborted: throwing(new DOMException('Stop', 'AbortError')),
        text: throwing('no'),
      },
    });
    const logs = [logOf(streams.thrown()), logOf(streams.failed())];
    const rejection = await rejectionOf(calls.thrown());

    for (const copy of [rejection, logs[0][0].error, logs[1][0].error]) {
      expect(copy).toBeInstanceOf(Error);
      expect(copy).toMatchObject({ name: 'DoorError', message: 'No entry', code: 403 });
    }
    expect(await rejectionOf(calls.aborted())).toMatchObject({ name: 'AbortError', message: 'Stop' });
    expect(await rejectionOf(calls.text())).toBe('no');
  });

  it("fails only the caller of what can't be cloned", async () => {
    const good = new Subject();
    const { streams, calls } = createTab({
      streams: { bad: () => of(1, () => {}, 3), good: () => good },
      calls: { echo: (_, value) => value, bad: () => () => {}, badError: throwing({ method() {} }) },
    });
    const [badLog, goodLog] = [logOf(streams.bad()), logOf(streams.good())];

    expect(() => streams.good(() => {})).toThrow(/^The arguments of 'good' must be fit for structured clone/);
    await expect(calls.echo(() => {})).rejects.toThrow(/^The arguments of 'echo' must be fit/);
    await expect(calls.bad()).rejects.toThrow(/^The result of 'bad' must be fit/);
    await expect(calls.badError()).rejects.toThrow(/^What was thrown must be fit/);
    good.next('fine');

    expect(await calls.echo(new Map([[1, 2n]]))).toEqual(new Map([[1, 2n]]));
    expect([badLog, goodLog]).toEqual([[1, { error: expect.any(TypeError) }], ['fine']]);
  });

  it('fails what waits for an open that throws, and opens again for the next use', async () => {
    let opens = 0;
    const tab = createTab({
      open: () => (++opens === 1 ? throwing(new Error('No token'))() : 'source'),
      calls: { get: ({ source }) => source },
    });
    const errors = logOf(tab.errors);
    await expect(tab.calls.get()).rejects.toThrow('No token');
    expect(await tab.calls.get()).toBe('source');
    expect(errors).toEqual([new Error('No token')]);
  });

  it('waits for an async open, and closes a source that arrives after disposal', async () => {
    const calls = { get: ({ source }) => source };
    expect(await createTab({ open: async () => 'source', calls }).calls.get()).toBe('source');

    const opening = deferred();
    const closed = deferred();
    const tab = createTab({ open: () => opening.promise, calls });
    const call = rejectionOf(tab.calls.get());
    await eventually(() => tab.role.value).toBe(role);
    tab.dispose();
    opening.resolve({ close: closed.resolve });
    await closed.promise;
    expect(await call).toMatchObject({ code: 'closed' });
  });

  it('rejects calls and completes streams from disposal on, and aborts a call that is running', async () => {
    const started = deferred();
    const tab = createTab({
      streams: { never: () => NEVER },
      calls: { wait: ({ signal }) => new Promise(() => started.resolve(signal)) },
    });
    const call = rejectionOf(tab.calls.wait());
    const signal = await started.promise;
    const scope = new Scope();
    scope.add(tab);
    scope.dispose();

    expect(signal.aborted).toBe(true);
    for (const error of [await call, await rejectionOf(tab.calls.wait())]) {
      expect(error).toMatchObject({ name: 'TabsError', code: 'closed' });
    }
    expect(logOf(tab.streams.never())).toEqual(['complete']);
  });

  it('rejects a cancelled call at once, and aborts the signal of its function', async () => {
    const signals = [];
    const tab = createTab({ calls: { wait: ({ signal }) => new Promise(() => signals.push(signal)) } });
    const controller = new AbortController();
    const call = rejectionOf(tab.with({ signal: controller.signal }).calls.wait());
    rejectionOf(tab.calls.wait());
    await eventually(() => signals.length).toBe(2);
    controller.abort('no longer wanted');

    expect(await call).toBe('no longer wanted');
    await eventually(() => signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });

  it('never runs a call that is cancelled before it starts', async () => {
    const opening = deferred();
    const runs = [];
    const tab = createTab({ open: () => opening.promise, calls: { run: (_, name) => runs.push(name) } });
    expect(await rejectionOf(tab.with({ signal: AbortSignal.abort('before') }).calls.run('a'))).toBe('before');
    expect(tab.role.value).toBe('idle');

    const controller = new AbortController();
    const withoutLeader = rejectionOf(tab.with({ signal: controller.signal }).calls.run('b'));
    controller.abort('at once');
    await eventually(() => tab.role.value).toBe(role);
    const whileOpening = await rejectionOf(tab.with({ timeout: 5 }).calls.run('c'));
    opening.resolve();
    await tab.with({ timeout: 600_000 }).calls.run('d');

    expect([runs, await withoutLeader]).toEqual([['d'], 'at once']);
    expect(whileOpening).toMatchObject({ code: 'request-timeout', message: "'run' didn't return within 5 ms" });
  });

  it.each(['open', 'role', 'stream function', 'subscriber'])('can be disposed of inside its %s', async (place) => {
    const calls = [];
    const disposeIn = (here) => here === place && tab.dispose();
    const values = new Subject();
    const tab = createTab({
      open: () => (disposeIn('open'), { dispose: () => calls.push('dispose') }),
      streams: { values: () => (disposeIn('stream function'), concat(of(1, 2), values)) },
    });
    own(tab.role.subscribe((value) => value === role && disposeIn('role')));
    tab.streams.values().subscribe({ next: () => disposeIn('subscriber'), complete: () => calls.push('complete') });

    await eventually(() => calls.toSorted()).toEqual(['complete', 'dispose']);
    expect([values.observed, tab.role.value]).toEqual([false, 'idle']);
  });

  it('reports a subscriber, a teardown and a source that throw, and goes on', async () => {
    const tab = createTab({
      open: () => ({ dispose: throwing('source') }),
      streams: { values: () => concat(of(1, 2), new Observable(() => throwing(new Error('teardown')))) },
    });
    const seen = [];
    tab.streams.values().subscribe((value) => (seen.push(value) === 1 ? throwing('subscriber')() : undefined));
    await eventually(() => seen).toEqual([1, 2]);
    tab.dispose();

    expect((await takeReports()).map(String)).toEqual(['subscriber', expect.stringContaining('teardown'), 'source']);
  });
}
