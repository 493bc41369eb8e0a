import { EventBus, iterate, nextEvent, Property, Scope } from 'belfry';
import { map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, own } from '../support/helpers';

function signalWith(earlierListener) {
  const controller = new AbortController();
  controller.signal.addEventListener('abort', earlierListener);
  return { signal: controller.signal, abort: () => controller.abort('why') };
}

describe('an aborted signal has ended a subscription', () => {
  it('though an earlier listener raises', async () => {
    const [emitter, property, bus] = [createEmitter(), own(new Property(0)), own(new EventBus())];
    const calls = [];
    const { signal, abort } = signalWith(() => {
      calls.push(
        emitter.collect(1),
        bus.emitUntil('a', 1, () => calls.push('asked')),
      );
      property.set(1);
      emitter.dispose();
    });
    const observer = { next: (value) => calls.push(value), complete: () => calls.push('complete') };
    emitter.event.subscribe(observer.next, { signal });
    for (const source of [emitter.event, emitter.event.pipe(map(String)), property.changes]) {
      source.subscribe(observer, { signal });
    }
    bus.observe({ a: observer.next }, { signal });
    const waiting = [nextEvent(emitter.event, { signal }), iterate(emitter.event, { signal }).next()];

    abort();

    expect(calls).toEqual([[], undefined]);
    expect((await Promise.allSettled(waiting)).map(({ reason }) => reason)).toEqual(['why', 'why']);
  });

  it('though an earlier listener stops the event', async () => {
    const emitter = createEmitter();
    const { signal, abort } = signalWith((event) => event.stopImmediatePropagation());
    const scope = new Scope({ signal });
    emitter.event.subscribe(() => {}, { signal });
    const next = nextEvent(emitter.event, { signal });
    await collectGarbage();
    abort();
    expect([scope.disposed, emitter.handlerCount]).toEqual([true, 0]);
    await expect(next).rejects.toBe('why');
  });
});

it('keeps nothing alive for a signal that is dropped without aborting', async () => {
  const ref = new WeakRef(new Scope({ signal: new AbortController().signal }));
  await collectGarbage();
  expect(ref.deref()).toBeUndefined();
});
