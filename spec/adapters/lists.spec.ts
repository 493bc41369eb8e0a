import { EventEmitter, getEventListeners } from 'node:events';
import { fromEvent, once } from 'belfry';
import { describe, expect, it } from 'vitest';
import { logOf, throwing, thrownBy } from '../support/helpers';

const counts = (targets) => targets.map((target) => getEventListeners(target, 'ping').length);

describe('fromEvent of a list', () => {
  it('listens to each target through its own interface, and detaches from all', () => {
    const [targets, calls] = [[new EventTarget(), new EventEmitter()], []];
    const subscription = fromEvent(targets, 'ping', { capture: true }).subscribe((value) => calls.push(value));
    const event = new Event('ping');
    targets[1].emit('ping', 1, 2);
    targets[0].dispatchEvent(event);
    subscription.dispose();
    expect([calls, counts(targets)]).toEqual([
      [[1, 2], event],
      [0, 0],
    ]);
  });

  it('takes the targets that the list holds at the call', () => {
    const [early, late] = [new EventEmitter(), new EventEmitter()];
    const list = [early];
    const pings = fromEvent(list, 'ping');
    list[0] = late;
    const subscription = pings.subscribe();
    expect(counts([early, late])).toEqual([1, 0]);
    subscription.dispose();
    expect(counts([early, late])).toEqual([0, 0]);
  });

  it('takes lists in a list, and completes only when there is no target at all', () => {
    const emitter = new EventEmitter();
    const log = logOf(fromEvent([[], { 0: emitter, length: 1 }], 'ping'));
    emitter.emit('ping', 1);
    expect([log, logOf(fromEvent([], 'ping')), logOf(fromEvent([[]], 'ping'))]).toEqual([
      [1],
      ['complete'],
      ['complete'],
    ]);
  });

  it('prepends on each', () => {
    const [emitter, calls] = [new EventEmitter(), []];
    emitter.on('ping', () => calls.push('theirs'));
    fromEvent([emitter], 'ping', { prepend: true })
      .pipe(once())
      .subscribe(() => calls.push('ours'));
    emitter.emit('ping');
    expect(calls).toEqual(['ours', 'theirs']);
  });

  it('fails, and lets go of the earlier targets, when one refuses the listener', () => {
    const targets = [new EventEmitter(), new EventEmitter().on('newListener', throwing('full')), new EventEmitter()];
    expect([logOf(fromEvent(targets, 'ping')), counts(targets)]).toEqual([[{ error: 'full' }], [0, 0, 0]]);
  });

  it('goes no further once a value has ended the subscription midway', () => {
    const targets = [new EventEmitter(), new EventEmitter(), new EventEmitter().on('newListener', throwing('reached'))];
    targets[1].on('newListener', () => targets[0].emit('ping', 1));
    expect([logOf(fromEvent(targets, 'ping').pipe(once())), counts(targets)]).toEqual([
      [1, 'complete'],
      [0, 0, 0],
    ]);
  });

  it('detaches from the rest when one detach throws, and then throws to the disposer', () => {
    const targets = [new EventEmitter().on('removeListener', throwing('stuck')), new EventEmitter()];
    const subscription = fromEvent(targets, 'ping').subscribe();
    expect([thrownBy(() => subscription.dispose()).errors, counts(targets)]).toEqual([['stuck'], [0, 0]]);
  });

  it.each([
    [() => fromEvent([new EventTarget(), null], 'a'), /^target\[1\] must be an EventTarget .*, not null/],
    [() => fromEvent([new EventTarget()], 'a', { prepend: true }), /^target\[0\] must be a Node emitter/],
    [() => fromEvent('button', 'a'), /^target must be .*, not 'button'/],
    [() => fromEvent(() => {}, 'a'), /^target must be/],
    [() => fromEvent(new Set([new EventTarget()]), 'a'), /^target must be .*, not this Set/],
    [() => fromEvent([], 'a', { once: true }), /^A key of options/],
  ])('refuses at the call: %s', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});
