import { Emitter, weak } from 'belfry';
import { map, of, Subject, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, logOf } from '../support/helpers';

function subscribeWeakly(source, calls) {
  const owner = { name: 'owner' };
  source
    .pipe(
      weak(owner),
      map((value) => `${owner.name} ${value}`),
    )
    .subscribe((value) => calls.push([value, owner.name]));
  return { owner };
}

describe('weak', () => {
  it.each(['emitter', 'subject'])(
    'fires while its owner lives and releases the %s after, though all close over the owner',
    async (kind) => {
      const calls = [];
      const publisher = kind === 'emitter' ? createEmitter() : new Subject();
      const raise = (value) => (publisher.emit ?? publisher.next).call(publisher, value);
      const holder = subscribeWeakly(publisher.event ?? publisher, calls);
      const ref = new WeakRef(holder.owner);
      await collectGarbage();
      raise(1);

      holder.owner = undefined;
      await collectGarbage();

      expect([ref.deref(), publisher.observed]).toEqual([undefined, false]);
      raise(2);
      expect(calls).toEqual([['owner 1', 'owner']]);
    },
  );

  it('ends a subscription that somebody kept, once the owner is collected', async () => {
    const emitter = createEmitter();
    const piped = emitter.event.pipe(weak({}));
    const log = logOf(piped);
    await collectGarbage();
    expect([log, logOf(piped), emitter.observed]).toEqual([['complete'], ['complete'], false]);
  });

  // Made outside the test, whose leak check would count a subscription that is collected without ever ending.
  const ref = (() => {
    const owner = { emitter: new Emitter({ onError: () => owner }) };
    owner.emitter.event.pipe(weak(owner)).subscribe(() => owner);
    return new WeakRef(owner);
  })();

  it('does not keep an owner that owns the source', async () => {
    await collectGarbage();
    expect(ref.deref()).toBeUndefined();
  });

  it('frees a disposed handler while the owner lives, and passes the end on', async () => {
    const [owner, emitter] = [{}, createEmitter()];
    const ref = (() => {
      const handler = () => {};
      emitter.event.pipe(weak(owner)).subscribe(handler).dispose();
      return new WeakRef(handler);
    })();
    await collectGarbage();
    expect([ref.deref(), emitter.observed]).toEqual([undefined, false]);
    expect([of(1), throwError(() => 'failed')].map((source) => logOf(source.pipe(weak(owner))))).toEqual([
      [1, 'complete'],
      [{ error: 'failed' }],
    ]);
    expect(() => weak('owner')).toThrow(/^owner must be an object/);
  });
});
