import { getEventListeners } from 'node:events';
import { iterate } from 'belfry';
import { concat, NEVER, of, range, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

async function drain(iterable) {
  const log = [];
  try {
    for await (const value of iterable) log.push(value);
  } catch (error) {
    log.push({ error });
  }
  return log;
}

describe('iterate', () => {
  it('buffers from the call on, and unsubscribes when the loop is left', async () => {
    const emitter = createEmitter();
    const values = iterate(emitter.event);
    const seen = [];
    emitter.emit(1);
    for await (const value of values) {
      seen.push(value);
      if (value === 3) break;
      setTimeout(() => emitter.emit(value + 1));
    }
    expect([seen, emitter.handlerCount]).toEqual([[1, 2, 3], 0]);
  });

  it('serves waiting readers in order, and ends them on disposal', async () => {
    const emitter = createEmitter();
    const values = iterate(emitter.event, { limit: 1 });
    const reads = [values.next(), values.next(), values.next()];
    emitter.emit('a');
    emitter.emit('b');
    values.dispose();
    expect(await Promise.all(reads)).toEqual([
      { done: false, value: 'a' },
      { done: false, value: 'b' },
      { done: true, value: undefined },
    ]);
    expect(await values.return()).toEqual({ done: true, value: undefined });
  });

  it('throws the error of the source after its values, once', async () => {
    const { signal } = new AbortController();
    const values = iterate(
      concat(
        of(1, 2),
        throwError(() => 'failed'),
      ),
      { signal },
    );
    expect(await drain(values)).toEqual([1, 2, { error: 'failed' }]);
    expect([await drain(values), getEventListeners(signal, 'abort')]).toEqual([[], []]);
  });

  it('unsubscribes on overflow, and throws after what it had buffered', async () => {
    const emitter = createEmitter();
    const values = iterate(emitter.event, { limit: 2 });
    for (const n of [1, 2, 3]) emitter.emit(n);
    expect(emitter.handlerCount).toBe(0);
    expect(await drain(values)).toEqual([
      1,
      2,
      { error: new RangeError('iterate: buffer overflow, with its limit of 2 values waiting') },
    ]);
    expect(await drain(iterate(range(0, 20_000)))).toHaveLength(10_001);
  });

  it.each([
    ['drop-oldest', [3, 4], [1, 2]],
    ['drop-newest', [1, 2], [3, 4]],
  ])('can %s, and says what it dropped', async (overflow, kept, lost) => {
    expect(await drain(iterate(range(1, 4), { limit: 2, overflow }))).toEqual(kept);
    expect(await drain(iterate(range(1, 4), { limit: 2, overflow, onDrop: (value) => throwing(value)() }))).toEqual(
      kept,
    );
    expect(await takeReports()).toEqual(lost);
  });

  it('throws the reason of its signal at the next step', async () => {
    const emitter = createEmitter();
    const controller = new AbortController();
    const { signal } = controller;
    const all = [iterate(emitter.event, { signal }), iterate(of(1), { signal })];
    emitter.emit(1);
    controller.abort('why');
    all.push(iterate(emitter.event, { signal }));
    expect(emitter.handlerCount).toBe(0);
    for (const values of all) expect(await drain(values)).toEqual([{ error: 'why' }]);
  });

  it('refuses wrong arguments at the call', () => {
    expect(() => iterate()).toThrow(/^source must be/);
    expect(() => iterate(NEVER, { limit: 0 })).toThrow(/^options.limit must be an integer from 1/);
    expect(() => iterate(NEVER, { overflow: 'drop' })).toThrow(
      /^options.overflow must be 'error' or 'drop-oldest' or 'drop-newest'/,
    );
  });
});
