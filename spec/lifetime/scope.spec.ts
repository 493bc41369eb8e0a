import { getEventListeners } from 'node:events';
import { Scope, Subscription } from 'belfry';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collectGarbage, createEmitter, own, scatter, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

describe('Scope', () => {
  it('tears down every kind of teardown, last in first out, once', () => {
    const calls = [];
    const scope = new Scope();
    const first = () => calls.push('function');
    expect(scope.add(first)).toBe(first);
    for (const method of ['dispose', 'unsubscribe', Symbol.dispose])
      scope.add({
        method,
        [method]() {
          calls.push(this.method);
        },
      });
    expect([scope.size, scope.disposed]).toEqual([4, false]);

    scope.dispose();
    scope[Symbol.dispose]();

    expect(calls).toEqual([Symbol.dispose, 'unsubscribe', 'dispose', 'function']);
    expect([scope.size, scope.disposed]).toEqual([0, true]);
  });

  it('runs all teardowns when some throw, then throws the error or an AggregateError', () => {
    const [a, b, calls] = [new Error('a'), new Error('b'), []];
    const scope = new Scope();
    scope.add(() => calls.push('ran'));
    scope.add(throwing(a));
    expect(thrownBy(() => scope.clear())).toBe(a);

    scope.add(throwing(a));
    scope.add(throwing(b));
    expect(thrownBy(() => scope.dispose())).toMatchObject({
      name: 'AggregateError',
      errors: [b, a],
      message: '2 callbacks threw',
    });
    expect(calls).toEqual(['ran']);
  });

  it('tears down at once what is added after or during disposal', () => {
    const calls = [];
    const scope = new Scope();
    scope.add(() => calls.push('oldest'));
    scope.add(() => scope.add(() => calls.push('during')));
    scope.dispose();
    scope.add(() => calls.push('after'));

    expect(calls).toEqual(['during', 'oldest', 'after']);
    expect([scope.size, scope.child().disposed]).toEqual([0, true]);
  });

  it('keeps what is added during clear, and survives disposal from inside a teardown', () => {
    const calls = [];
    const scope = new Scope();
    scope.add(() => scope.add(() => calls.push('kept')));
    scope.clear();
    expect([scope.size, calls]).toEqual([1, []]);

    scope.add(() => scope.dispose());
    scope.clear();
    expect([scope.size, calls]).toEqual([0, ['kept']]);
  });

  it('is left by subscriptions and scopes that end by themselves, wherever they stand', () => {
    const calls = [];
    const scope = new Scope();
    const subject = new Subject();
    const oldest = scope.child();
    scope.add(() => calls.push('a'));
    scope.add(subject.subscribe());
    const middle = scope.add(new Scope());
    scope.add(() => calls.push('b'));
    const newest = scope.add(new Subscription());

    subject.complete();
    for (const member of [oldest, middle, newest]) member.dispose();
    scope.add(newest);
    scope.add(middle);

    expect(scope.size).toBe(2);
    scope.dispose();
    expect(calls).toEqual(['b', 'a']);
  });

  it('lets 100,000 children leave in scattered order', () => {
    const scope = new Scope();
    for (const child of scatter(Array.from({ length: 100_000 }, () => scope.child()))) child.dispose();
    expect(scope.size).toBe(0);
  });

  it('aborts its signal first, and has a fresh one after clear', () => {
    const scope = new Scope();
    const first = scope.signal;
    const seen = [];
    scope.add(() => seen.push(first.aborted));
    scope.clear();
    const second = scope.signal;
    expect([seen, second.aborted]).toEqual([[true], false]);

    scope.dispose();
    expect([second.aborted, scope.signal]).toEqual([true, second]);
    const unused = new Scope();
    unused.dispose();
    expect(unused.signal.aborted).toBe(true);
  });

  it('follows an outer signal through one listener, and reports what then throws', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    new Scope({ signal }).dispose();
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
    const scopes = Array.from({ length: 20 }, () => new Scope({ signal }));
    scopes[0].add(throwing('failure'));
    scopes[1].dispose();
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);

    controller.abort();

    expect([...scopes, new Scope({ signal })].every((scope) => scope.disposed)).toBe(true);
    expect(await takeReports()).toEqual(['failure']);
    expect(new Scope({}).disposed).toBe(false);
  });

  it('holds nothing of members that ended, however long it lives', async () => {
    const scope = own(new Scope());
    const emitter = createEmitter();
    const refs = (() => {
      const handler = () => {};
      const members = [scope.add(emitter.event.subscribe(handler)), scope.child()];
      for (const member of members) member.dispose();
      return [handler, ...members].map((value) => new WeakRef(value));
    })();

    await collectGarbage();

    expect(refs.map((ref) => ref.deref())).toEqual([undefined, undefined, undefined]);
  });

  it.each([undefined, null, 5, {}, Promise.resolve()])('refuses %o as a teardown', (teardown) => {
    expect(() => new Scope().add(teardown)).toThrow(/^teardown must be a function or a disposable/);
  });

  it('tears down what is left after neighbours have left, the newer first', () => {
    const [scope, calls] = [new Scope(), []];
    const members = [...'abcd'].map((name) => scope.add(new Subscription(() => calls.push(name))));
    members[2].dispose();
    members[1].dispose();
    scope.add(() => calls.push(`size ${scope.size}`));
    scope.dispose();
    expect([calls, scope.size]).toEqual([['c', 'b', 'size 2', 'd', 'a'], 0]);
  });

  it('keeps its aborted signal after disposal, and does not hold a child that was disposed before', () => {
    const [scope, other] = [new Scope(), own(new Scope())];
    const { signal } = scope;
    scope.dispose();
    other.add(scope);
    expect(scope.signal).toBe(signal);
    expect(other.size).toBe(0);
  });

  it('ends with a using block', () => {
    const calls = [];
    {
      using scope = new Scope();
      scope.add(() => calls.push('down'));
    }
    expect(calls).toEqual(['down']);
  });

  it('refuses a wrong signal', () => {
    expect(() => new Scope({ signal: new AbortController() })).toThrow(
      new TypeError('options.signal must be an AbortSignal, not this AbortController'),
    );
  });
});
