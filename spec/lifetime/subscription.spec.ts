import { Emitter, fromEvent, stream, Subscription } from 'belfry';
import { map, Subject, Subscription as RxSubscription } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage } from '../support/helpers';

const sources = {
  event: () => new Emitter().event,
  'piped event': () => new Emitter().event.pipe(map((value) => value)),
  subject: () => stream(new Subject()),
  target: () => fromEvent(new EventTarget(), 'ping'),
};

describe('Subscription', () => {
  it('runs its teardown once, at the end of a using block', () => {
    const calls = [];
    {
      using subscription = new Subscription(() => calls.push('down'));
      expect(subscription.closed).toBe(false);
    }
    expect(calls).toEqual(['down']);
    expect(() => new Subscription(5)).toThrow(/^teardown must be a function/);
  });

  describe.each(Object.entries(sources))('to a %s', (_, createSource) => {
    it('is an RxJS Subscription that may be disposed twice', () => {
      const calls = [];
      const subscription = createSource().subscribe(() => {});
      subscription.add(() => calls.push('down'));
      subscription.dispose();
      subscription.dispose();
      expect(subscription).toBeInstanceOf(RxSubscription);
      expect(subscription).toBeInstanceOf(Subscription);
      expect([calls, subscription.closed]).toEqual([['down'], true]);
    });

    it.each(['function', 'observer'])('holds neither %s nor source once disposed', async (kind) => {
      const { signal } = new AbortController();
      const { subscription, refs } = (() => {
        const source = createSource();
        const handler = kind === 'function' ? () => source : { next: () => source, complete() {} };
        return {
          subscription: source.subscribe(handler, { signal }),
          refs: [new WeakRef(handler), new WeakRef(source)],
        };
      })();
      await collectGarbage();
      expect(refs[0].deref()).toBeDefined();

      subscription.dispose();
      await collectGarbage();

      expect([...refs.map((ref) => ref.deref()), subscription.closed, signal.aborted]).toEqual([
        undefined,
        undefined,
        true,
        false,
      ]);
    });
  });
});

it('tags its objects, which keeps them out of the proxies of Vue', () => {
  const objects = [new Emitter(), stream([]), new Subscription()];
  expect(objects.map(String)).toEqual(['[object Emitter]', '[object EventStream]', '[object Subscription]']);
});
