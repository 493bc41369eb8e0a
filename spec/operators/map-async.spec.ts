import { setTimeout as wait } from 'node:timers/promises';
import { mapAsync } from 'belfry';
import { of, range, Subject, take } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, deferred, logOf, own, sleep, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

/** Tasks that end when told to, and one log of all that happens. */
function setUp(options = {}) {
  const source = new Subject();
  const log = [];
  const tasks = {};
  const task = (value, signal) => {
    log.push(`start ${value}`);
    signal.onabort = () => log.push(`abort ${value}`);
    return (tasks[value] = { ...deferred(), signal }).promise;
  };
  const callbacks = {
    onBusy: (busy) => log.push(busy ? 'busy' : 'idle'),
    onDrop: (value) => log.push(`drop ${value}`),
    onError: (error, value) => log.push(`${value} failed: ${error}`),
  };
  const subscription = own(
    source.pipe(mapAsync(task, { ...callbacks, ...options })).subscribe({
      next: (result) => log.push(`got ${result}`),
      error: (error) => log.push(`${error}`),
      complete: () => log.push('complete'),
    }),
  );
  const raise = (values) => [...values].forEach((value) => source.next(value));
  async function finish(values) {
    for (const value of values) {
      tasks[value]?.resolve(value);
      await sleep();
    }
  }
  return { source, tasks, subscription, raise, finish, story: () => log.join(', ') };
}

describe('mapAsync', () => {
  it('is disposed by the clear() of its event: it aborts, and neither goes on nor completes', async () => {
    const emitter = createEmitter();
    const signals = [];
    const log = logOf(emitter.event.pipe(mapAsync(async (_, signal) => signals.push(signal))));
    emitter.emit('a');
    emitter.emit('b');
    emitter.clear();
    await sleep();
    expect([signals.map(({ aborted }) => aborted), log]).toEqual([[true], []]);
  });

  it.each([
    [{}, 'start a, got a, start b, got b, start c, got c'],
    [{ mode: 'parallel' }, 'start a, start b, start c, got a, got b, got c'],
    [{ mode: 'parallel', concurrency: 2 }, 'start a, start b, got a, start c, got b, got c'],
    [{ mode: 'switch' }, 'start a, abort a, start b, abort b, start c, got c'],
    [{ mode: 'drop' }, 'start a, drop b, drop c, got a'],
    [{ mode: 'latest' }, 'start a, drop b, got a, start c, got c'],
    [{ limit: 1, overflow: 'drop-newest' }, 'start a, drop c, got a, start b, got b'],
  ])('with %j is busy once, and completes when the work is done', async (options, expected) => {
    const { source, raise, finish, story } = setUp(options);
    raise('abc');
    source.complete();
    await finish('abc');
    expect(story()).toBe(`busy, ${expected}, idle, complete`);
  });

  it('ends on overflow, as pausable does', () => {
    const { source, raise, story } = setUp({ limit: 1 });
    raise('abc');
    expect([story(), source.observed]).toEqual([
      'busy, start a, RangeError: mapAsync: buffer overflow, with its limit of 1 values waiting, abort a, idle',
      false,
    ]);
  });

  it("passes the source's error on at once, and aborts", () => {
    const { source, raise, story } = setUp();
    raise('ab');
    source.error('broken');
    expect(story()).toBe('busy, start a, broken, abort a, idle');
  });

  it('reports, after disposal, only a failure that the abort did not cause', async () => {
    const { tasks, subscription, raise, story } = setUp({ mode: 'parallel' });
    raise('abcd');
    subscription.unsubscribe();
    tasks.a.reject(tasks.a.signal.reason);
    tasks.b.resolve(wait(1000, 0, { signal: tasks.b.signal }));
    tasks.c.reject('disk full');
    tasks.d.resolve('late');
    await sleep();
    expect(story()).toMatch(/abort a, abort b, abort c, abort d, idle, c failed: disk full$/);
  });

  it('reports an abort that is not its own, and failures that no onError takes', async () => {
    const errors = [new DOMException('By the task', 'AbortError'), undefined];
    const log = logOf(of(...errors).pipe(mapAsync((error) => Promise.reject(error))));
    await sleep();
    expect([log, await takeReports()]).toEqual([['complete'], errors]);
  });

  it('never aborts a task that has finished, whose result may still be in use', async () => {
    const log = logOf(
      of(1).pipe(
        mapAsync((_, signal) => signal),
        take(1),
      ),
    );
    await sleep();
    expect(log[0].aborted).toBe(false);
  });

  it('lives on when its callbacks throw', async () => {
    const source = createEmitter();
    const options = { mode: 'latest', onBusy: throwing('busy'), onError: throwing('error'), onDrop: throwing('drop') };
    const log = logOf(source.event.pipe(mapAsync((n) => (n ? n : Promise.reject()), options)));
    for (const n of [0, 1, 2]) source.emit(n);
    await sleep();
    expect([log, await takeReports()]).toEqual([[2], ['busy', 'drop', 'error', 'busy']]);
  });

  it.each(['queue', 'switch'])('in %s mode starts nothing if onBusy disposes', (mode) => {
    const flags = [];
    const { subscription, raise, story } = setUp({
      mode,
      onBusy: (busy) => flags.push(busy) && subscription.unsubscribe(),
    });
    raise('a');
    expect([story(), flags]).toEqual(['', [true, false]]);
  });

  it('lets a value that an abort listener raises win the switch', async () => {
    const { tasks, raise, finish, story } = setUp({ mode: 'switch' });
    raise('a');
    tasks.a.signal.addEventListener('abort', () => raise('c'));
    raise('b');
    await finish('abc');
    expect(story()).toBe('busy, start a, abort a, start c, got c, idle');
  });

  it('works off a full queue of tasks that throw at once, without recursion', async () => {
    let failures = 0;
    const log = logOf(range(10_001).pipe(mapAsync((n) => n && throwing(n)(), { onError: () => failures++ })));
    await sleep();
    expect([log, failures]).toEqual([[0, 'complete'], 10_000]);
  });

  it('refuses wrong arguments at the call', () => {
    expect(() => mapAsync()).toThrow(/^task must be a function/);
    expect(() => mapAsync(String, { mode: 'merge' })).toThrow(/^options.mode must be 'queue' or/);
    expect(() => mapAsync(String, { concurrency: 2 })).toThrow(/^options.mode must be 'parallel'/);
    for (const name of ['concurrency', 'limit']) expect(() => mapAsync(String, { [name]: 0 })).toThrow(RangeError);
  });
});
