import { getEventListeners } from 'node:events';
import { describe, expect, it } from 'vitest';
import { createEmitter, deferred, sleep, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

/** An emitter whose handlers stay pending until the test settles them. */
function withPendingHandlers(count, options?) {
  const emitter = createEmitter(options);
  const started = [];
  const handlers = Array.from({ length: count }, (_, n) => {
    const answer = deferred();
    const subscription = emitter.event.subscribe(() => started.push(n) && answer.promise);
    return { ...answer, subscription };
  });
  return { emitter, started, handlers };
}

describe('emitAsync', () => {
  it.each([
    [undefined, [0], [0, 1]],
    [2, [0, 1], [0, 1, 2]],
    [Infinity, [0, 1, 2, 3], [0, 1, 2, 3]],
  ])('keeps to a concurrency of %s, and answers in handler order', async (concurrency, atFirst, afterOne) => {
    const { emitter, started, handlers } = withPendingHandlers(4);
    const answers = emitter.emitAsync(undefined, { concurrency });
    expect(started).toEqual(atFirst);
    handlers[0].resolve(0);
    await sleep();
    expect(started).toEqual(afterOne);
    for (const n of [3, 2, 1]) handlers[n].resolve(n);
    expect(await answers).toEqual([0, 1, 2, 3]);
  });

  it('lets all settle when two reject while a third runs, and gives both errors', async () => {
    const { emitter, handlers } = withPendingHandlers(3);
    const outcomes = [];
    emitter.emitAsync(undefined, { concurrency: Infinity }).catch((error) => outcomes.push(error.errors));
    handlers[2].reject(['array']);
    handlers[0].reject(undefined);
    await sleep();
    expect(outcomes).toEqual([]);
    handlers[1].resolve();
    await sleep();
    expect(outcomes).toEqual([[undefined, ['array']]]);
  });

  it('skips the later handlers after a veto that follows an await, and says so', async () => {
    const { emitter, started, handlers } = withPendingHandlers(3);
    const answers = emitter.emitAsync(undefined, { until: (answer) => answer === false });
    handlers[0].resolve(true);
    handlers[1].resolve(false);
    expect([await answers, started]).toEqual([
      [true, false],
      [0, 1],
    ]);
  });

  it('with until, rejects at once, and reports what fails afterwards', async () => {
    const { emitter, started, handlers } = withPendingHandlers(3);
    const answers = emitter.emitAsync(undefined, { until: Boolean, concurrency: 2 });
    handlers[1].reject('first');
    await expect(answers).rejects.toBe('first');
    handlers[0].reject('second');
    await sleep();
    expect([await takeReports(), started]).toEqual([['second'], [0, 1]]);
  });

  it('rejects with what until throws', async () => {
    const { emitter, handlers } = withPendingHandlers(2);
    handlers[0].resolve();
    await expect(emitter.emitAsync(undefined, { until: throwing('until') })).rejects.toBe('until');
  });

  it('skips handlers that were disposed or added while it waited', async () => {
    const { emitter, handlers } = withPendingHandlers(2);
    const answers = emitter.emitAsync();
    handlers[1].subscription.dispose();
    emitter.event.subscribe(() => 'added');
    handlers[0].resolve('only');
    expect(await answers).toEqual(['only']);
  });

  it('neither awaits nor takes what an observer returns', async () => {
    const emitter = createEmitter();
    expect(await emitter.emitAsync()).toEqual([]);
    emitter.event.subscribe({ next: () => new Promise(() => {}) });
    emitter.event.subscribe(() => null);
    emitter.event.subscribe(() => ({ then: (resolve) => resolve('thenable') }));
    expect(await emitter.emitAsync()).toEqual([null, 'thenable']);
  });

  it('rejects as its signal aborts, starts nothing more, and loses no error', async () => {
    const errors = [];
    const { emitter, started, handlers } = withPendingHandlers(2, { onError: (error) => errors.push(error) });
    emitter.event.withPriority(1).subscribe(throwing('before'));
    const controller = new AbortController();
    const { signal } = controller;
    const answers = emitter.emitAsync(undefined, { signal });
    controller.abort('why');
    await expect(answers).rejects.toBe('why');
    await expect(emitter.emitAsync(undefined, { signal })).rejects.toBe('why');
    handlers[0].reject('after');
    await sleep();
    expect([errors, started, getEventListeners(signal, 'abort')]).toEqual([['before', 'after'], [0], []]);
  });

  it('lets go of its signal when done', async () => {
    const { signal } = new AbortController();
    await createEmitter().emitAsync(undefined, { signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it('refuses a wrong option at the call', () => {
    expect(() => createEmitter().emitAsync(1, { concurrency: 0 })).toThrow(/^options.concurrency must be/);
  });
});

describe('emitAsync, with answers that are none', () => {
  it('gives an observer no place among the answers', async () => {
    const emitter = createEmitter();
    emitter.event.subscribe({ next: () => 'observer' });
    emitter.event.subscribe(() => 'function');
    expect(Object.entries(await emitter.emitAsync())).toEqual([['0', 'function']]);
  });

  it('does not report the abort again when a handler rejects with its reason', async () => {
    const { emitter, handlers } = withPendingHandlers(2);
    const controller = new AbortController();
    const raise = emitter.emitAsync(undefined, { concurrency: 2, signal: controller.signal });
    controller.abort('stop');
    await expect(raise).rejects.toBe('stop');
    handlers[0].reject('stop');
    handlers[1].reject('other');
    await sleep();
    expect(await takeReports()).toEqual(['other']);
  });
});
