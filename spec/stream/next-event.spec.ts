import { getEventListeners } from 'node:events';
import { nextEvent } from 'belfry';
import { EMPTY, EmptyError, NEVER, range, tap, throwError, TimeoutError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { createEmitter, own } from '../support/helpers';

describe('nextEvent', () => {
  it('resolves with the next value and leaves nothing behind', async () => {
    const emitter = createEmitter();
    const { signal } = new AbortController();
    const next = nextEvent(emitter.event, { signal });
    emitter.emit(1);
    expect([emitter.handlerCount, getEventListeners(signal, 'abort'), await next]).toEqual([0, [], 1]);
  });

  it('stops a synchronous source after one value', async () => {
    const produced = [];
    expect(await nextEvent(range(1, 9).pipe(tap((n) => produced.push(n))))).toBe(1);
    expect(produced).toEqual([1]);
  });

  it('rejects when the source fails, completes or is cleared', async () => {
    await expect(nextEvent(throwError(() => 'failed'))).rejects.toBe('failed');
    await expect(nextEvent(EMPTY)).rejects.toBeInstanceOf(EmptyError);
    const emitter = createEmitter();
    const waiting = [nextEvent(emitter.event), nextEvent(emitter.event, { timeout: 1e6 })];
    emitter.clear();
    for (const next of waiting) await expect(next).rejects.toBeInstanceOf(EmptyError);
  });

  it('rejects with the reason of its signal, aborted before or after', async () => {
    const emitter = createEmitter();
    const controller = new AbortController();
    const before = nextEvent(emitter.event, { signal: controller.signal });
    controller.abort('why');
    await expect(before).rejects.toBe('why');
    await expect(nextEvent(emitter.event, { signal: controller.signal })).rejects.toBe('why');
    expect(emitter.handlerCount).toBe(0);
  });

  it('times out, and clears its timer otherwise', async () => {
    vi.useFakeTimers();
    own(() => vi.useRealTimers());
    const emitter = createEmitter();
    const late = nextEvent(emitter.event, { timeout: 100 }).catch((error) => error);
    const timely = nextEvent(emitter.event, { timeout: 101 });
    vi.advanceTimersByTime(100);
    emitter.emit('in time');
    expect([await late, await timely, vi.getTimerCount()]).toEqual([expect.any(TimeoutError), 'in time', 0]);
  });

  it('refuses wrong arguments at the call', () => {
    expect(() => nextEvent([])).toThrow(/^source must be an RxJS Observable/);
    for (const timeout of [-1, NaN, 2 ** 31]) expect(() => nextEvent(NEVER, { timeout })).toThrow(RangeError);
  });
});
