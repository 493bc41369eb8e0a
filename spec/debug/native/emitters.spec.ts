import { EventEmitter } from 'node:events';
import { fromEvent } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import EventEmitter3 from 'eventemitter3';
import { EventEmitter as FbEmitter } from 'fbemitter';
import mitt from 'mitt';
import { createNanoEvents } from 'nanoevents';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { own } from '../../support/helpers';
import { textAt } from '../lines';
import { namesIn } from './support';

const trackOnly = (emitter) => own(trackSubscriptions({ emitters: [emitter] }));
// The socket never connects. `emitReserved` is how its client raises an event locally.
const createSocket = () => io('http://127.0.0.1', { autoConnect: false, forceNew: true });

describe.each([
  ['node:events', () => new EventEmitter(), 'emit'],
  ['eventemitter3', () => new EventEmitter3(), 'emit'],
  ['Socket.IO', createSocket, 'emitReserved'],
])('a listener of %s', (_, create, emit) => {
  it('is listed by its line until it is removed', () => {
    const emitter = create();
    const tracker = trackOnly(emitter);
    expect(emitter.on('saved', String)).toBe(emitter);
    emitter.off('saved', Number);
    emitter.off('closed', String);
    expect(tracker.live().map(({ name, site }) => [name, textAt(site)])).toEqual([
      [`saved on ${emitter.constructor.name}`, "expect(emitter.on('saved', String)).toBe(emitter);"],
    ]);
    emitter.off('saved', String);
    expect(tracker.live()).toEqual([]);
  });

  it("agrees with the emitter's own count", () => {
    const emitter = create();
    const tracker = trackOnly(emitter);
    const steps = [
      () => emitter.once('a', String).once('b', String),
      () => emitter[emit]('a'),
      () => emitter.off('b', String),
      () => emitter.on('a', String).on('a', String).on('b', Number),
      () => emitter.removeListener('a', String),
      () => emitter.removeAllListeners('a'),
      () => emitter.removeAllListeners(),
    ];
    for (const step of steps) {
      step();
      expect(tracker.live().length, String(step)).toBe(emitter.listeners('a').length + emitter.listeners('b').length);
    }
  });
});

it.each([
  ['mitt', mitt, (emitter) => (emitter.on('a', String), () => emitter.off('a'))],
  ['nanoevents', createNanoEvents, (emitter) => emitter.on('a', String)],
  [
    'fbemitter',
    () => new FbEmitter(),
    (emitter, token = emitter.addListener('a', String)) =>
      () =>
        token.remove(),
  ],
])('follows how %s removes a listener', (_, create, listen) => {
  const emitter = create();
  const tracker = trackOnly(emitter);
  const remove = listen(emitter);
  expect(tracker.live()).toHaveLength(1);
  remove();
  expect(tracker.live()).toEqual([]);
});

it('counts a subscription once, and only for the trackers that name the emitter', () => {
  const emitter = new EventEmitter();
  const [tracker, other] = [trackOnly(emitter), trackOnly(new EventEmitter())];
  own(fromEvent(emitter, 'a').subscribe());
  emitter.on('b', String);
  expect([namesIn(tracker), namesIn(other)]).toEqual([['a', 'b on EventEmitter'], ['a']]);
});

it('lists nothing for a call that throws, and leaves the emitter as it was', () => {
  const emitter = new EventEmitter().on('newListener', () => JSON.parse('{'));
  const keys = Reflect.ownKeys(emitter);
  const [first, second] = [trackOnly(emitter), trackOnly(emitter)];
  expect(() => emitter.on('a', String)).toThrow(SyntaxError);
  expect(first.live()).toEqual([]);
  first.dispose();
  expect(emitter.on).not.toBe(EventEmitter.prototype.on);
  second.dispose();
  expect(Reflect.ownKeys(emitter)).toEqual(keys);
});

it('refuses what it cannot track', () => {
  expect(() => trackSubscriptions({ emitters: new EventEmitter() })).toThrow(/^options.emitters must be an array/);
  for (const value of [{}, undefined, Object.freeze(mitt())])
    expect(() => trackOnly(value)).toThrow(/^options.emitters\[0\] must be an unfrozen object with on or addListener/);
});
