import { EventEmitter } from 'node:events';
import { fromCallback, fromEvent, once } from 'belfry';
import Emittery from 'emittery';
import { EventEmitter as FbEmitter } from 'fbemitter';
import mitt from 'mitt';
import { createNanoEvents } from 'nanoevents';
import { Subscription } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { logOf, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

describe.each([
  ['nanoevents', createNanoEvents, (emitter, name) => emitter.events[name].length],
  ['fbemitter', () => new FbEmitter(), (emitter, name) => emitter.listeners(name).length],
  ['node:events', () => new EventEmitter(), (emitter, name) => emitter.listenerCount(name)],
])('fromEvent of %s', (_, create, count) => {
  it.each(['move', 0, 7])('attaches to %s for each subscription, and detaches', (name) => {
    const [emitter, calls] = [create(), []];
    const moves = fromEvent(emitter, name);
    const [a, b] = ['a', 'b'].map((label) => moves.subscribe((value) => calls.push([label, value])));
    emitter.emit(name, 1);
    a.dispose();
    emitter.emit(name, 2, 3);
    b.dispose();
    expect(calls).toEqual([
      ['a', 1],
      ['b', 1],
      ['b', [2, 3]],
    ]);
    expect(count(emitter, name)).toBe(0);
  });
});

describe('fromEvent', () => {
  it('passes a numeric name on as a number', () => {
    const emitter = mitt();
    const log = logOf(fromEvent(emitter, 1));
    emitter.emit('1', 'text');
    emitter.emit(1, 'number');
    expect(log).toEqual(['number']);
  });

  it('detaches once from a source that has both off and a result', () => {
    const [emitter, calls] = [new Emittery(), []];
    const on = (...args) => (emitter.on(...args), () => calls.push('result'));
    fromEvent({ on, off: (...args) => emitter.off(...args) }, 'a')
      .subscribe()
      .dispose();
    expect([calls, emitter.listenerCount('a')]).toEqual([[], 0]);
  });

  it('fails when on returns no way to detach', () => {
    const [{ error }] = logOf(fromEvent({ on() {} }, 'a'));
    expect(error).toEqual(
      new TypeError('The result of on must be a function or an object that detaches, not undefined'),
    );
  });

  it("doesn't take the target that a chainable on returns for the way to detach", () => {
    const calls = [];
    const selection = { on: () => selection, remove: () => calls.push('removed from the page') };
    expect(logOf(fromEvent(selection, 'click'))[0].error.message).toMatch(/^The result of on must be/);
    expect(calls).toEqual([]);
  });
});

describe('fromCallback', () => {
  it('detaches through remove', () => {
    const emitter = new FbEmitter();
    const log = logOf(fromCallback((handler) => emitter.addListener('a', handler)).pipe(once()));
    emitter.emit('a', 1);
    expect([log, emitter.listeners('a')]).toEqual([[1, 'complete'], []]);
  });

  it('unsubscribes an RxJS subscription, whose remove means something else', () => {
    const inner = new Subscription();
    fromCallback(() => inner)
      .subscribe()
      .dispose();
    expect(inner.closed).toBe(true);
  });
});

describe.each([
  ['fromCallback', fromCallback],
  ['fromEvent', (attach) => fromEvent({ addListener: (_, handler) => attach(handler) }, 'a')],
])('%s', (_, adapt) => {
  it('delivers what comes before attaching throws, and then the error', () => {
    const source = adapt((handler) => {
      handler(1);
      throw 'failed';
    });
    expect(logOf(source)).toEqual([1, { error: 'failed' }]);
  });

  it('throws the error of detaching to the disposer', () => {
    const subscription = adapt(() => ({ remove: throwing('stuck') })).subscribe();
    expect(thrownBy(() => subscription.dispose()).errors).toEqual(['stuck']);
  });

  it('reports the error of detaching when the subscription ended while attaching', async () => {
    const source = adapt((handler) => (handler(1), throwing('stuck')));
    expect([logOf(source.pipe(once())), await takeReports()]).toEqual([[1, 'complete'], ['stuck']]);
  });
});
