import { Lifecycle, Scope, Slot, Subscription } from 'belfry';
import { describe, expect, it } from 'vitest';
import { createEmitter, deferred, sleep, throwing } from '../support/helpers';

/** Teardowns that record when they start and finish. */
function createLog() {
  const calls = [];
  const slow = (name) => async () => {
    calls.push(`${name} starts`);
    await sleep();
    calls.push(`${name} ends`);
  };
  return { calls, slow };
}

describe('scope.disposeAsync', () => {
  it('awaits each teardown in turn, the last added first, and prefers asyncDispose', async () => {
    const { calls, slow } = createLog();
    {
      await using scope = new Scope();
      scope.add(() => calls.push('a'));
      scope.add({ dispose: slow('b') });
      scope.child().add(slow('c'));
      scope.add({ [Symbol.asyncDispose]: slow('d') });
      scope.add({ dispose: throwing('not this one'), [Symbol.asyncDispose]: slow('e') });
    }
    expect(calls.join()).toBe('e starts,e ends,d starts,d ends,c starts,c ends,b starts,b ends,a');
  });

  it('ends subscriptions and signals at any depth before the first wait', async () => {
    const [scope, emitter, gate, calls] = [new Scope(), createEmitter(), deferred(), []];
    const listen = (options?) => emitter.event.subscribe(() => calls.push('handled'), options);
    const child = scope.child();
    scope.add(listen());
    child.child().add(listen());
    listen({ signal: scope.signal });
    listen({ signal: child.signal });
    scope.add(new Slot()).set(listen());
    scope.add(new Lifecycle((run) => run.add(listen()))).start();
    scope.add(() => gate.promise);
    scope.add(() => calls.push('at once'));

    const disposal = scope.disposeAsync();
    scope.add(listen());
    emitter.emit();

    expect([calls, scope.disposed, emitter.observed]).toEqual([['at once'], true, false]);
    gate.resolve();
    await disposal;
    expect([scope.size, child.disposed]).toEqual([0, true]);
  });

  it("has aborted a child's signal that is first read during the wait", async () => {
    const scope = new Scope();
    const child = scope.child();
    scope.add(() => Promise.resolve());
    const disposal = scope.disposeAsync();
    expect(child.signal.aborted).toBe(true);
    await disposal;
  });

  it('runs all teardowns, then rejects with the error, or with all of them', async () => {
    const [one, many] = [new Scope(), new Scope()];
    one.add(() => Promise.reject('only'));
    await expect(one.disposeAsync()).rejects.toBe('only');

    many.add(throwing('thrown'));
    many.add(() => Promise.reject('rejected'));
    many.add(new Subscription(throwing('unsubscribed')));
    const { errors } = await many.disposeAsync().catch((error) => error);
    expect(errors).toEqual([expect.objectContaining({ errors: ['unsubscribed'] }), 'rejected', 'thrown']);
    await many.disposeAsync();
  });

  it('has a second call, and a parent, wait for the first', async () => {
    const { calls, slow } = createLog();
    const parent = new Scope();
    parent.add(() => calls.push('parent'));
    const child = parent.child();
    child.add(slow('a'));
    child.add(slow('b'));
    void child.disposeAsync();
    child.dispose();
    await Promise.all([child.disposeAsync().then(() => expect(calls).toContain('a ends')), parent.disposeAsync()]);
    expect(calls.join()).toBe('b starts,b ends,a starts,a ends,parent');
  });

  it("doesn't wait for itself, through a teardown or a scope that it owns and is owned by", async () => {
    const { calls, slow } = createLog();
    const [scope, other] = [new Scope(), new Scope()];
    scope.add(() => scope.disposeAsync());
    scope.add(other).add(scope);
    other.add(slow('other'));
    await scope.disposeAsync();
    expect(calls).toEqual(['other starts', 'other ends']);
  });

  it('skips a member that ended during the wait, and then leaves its parent', async () => {
    const parent = new Scope();
    const scope = parent.child();
    const member = scope.child();
    let runs = 0;
    member.add(() => runs++);
    scope.add(() => sleep().then(() => member.dispose()));
    await scope.disposeAsync();
    expect([runs, parent.size]).toEqual([1, 0]);
  });
});

it('starts an async disposable from dispose, and uses the synchronous method where there are both', () => {
  const { calls, slow } = createLog();
  const scope = new Scope();
  scope.add({ [Symbol.asyncDispose]: slow('async') });
  scope.add({ [Symbol.dispose]: () => calls.push('sync'), [Symbol.asyncDispose]: slow('unused') });
  scope.dispose();
  expect(calls).toEqual(['sync', 'async starts']);
});

describe('the members of a scope that is in disposeAsync', () => {
  it("are awaited in their turn, although they listen to the scope's signal", async () => {
    const { calls, slow } = createLog();
    const scope = new Scope();
    scope.add(() => calls.push('closed'));
    scope.add(new Scope({ signal: scope.signal })).add(slow('save'));
    await scope.disposeAsync();
    expect(calls).toEqual(['save starts', 'save ends', 'closed']);
  });

  it("end after the scope's signal has aborted", async () => {
    const [scope, emitter, heard] = [new Scope(), createEmitter(), []];
    emitter.event.subscribe(() => heard.push('handled'), { signal: scope.signal });
    scope.child().add(new Subscription(() => emitter.emit()));
    await scope.disposeAsync();
    expect(heard).toEqual([]);
  });

  it('accept no subscription while they wait for their turn', async () => {
    const [scope, emitter] = [new Scope(), createEmitter()];
    const { event } = emitter;
    const [child, slot] = [scope.child(), scope.add(new Slot())];
    const lifecycle = scope.add(new Lifecycle((run) => run.add(event.subscribe())));
    scope.add(() => sleep());
    const disposal = scope.disposeAsync();
    child.add(event.subscribe());
    slot.set(event.subscribe());
    lifecycle.start();
    expect([emitter.handlerCount, child.disposed]).toEqual([0, true]);
    await disposal;
  });
});
