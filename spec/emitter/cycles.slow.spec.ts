import { EventCycleError } from 'belfry';
import { tap } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, logOf, sleep, throwing, thrownBy } from '../support/helpers';
import { takeReports } from '../support/reports';

const cycleOf = (name) => expect.objectContaining({ name: 'EventCycleError', message: expect.stringContaining(name) });

function expectToWork(emitter) {
  emitter.clear();
  const log = logOf(emitter.event);
  emitter.emit('after');
  expect(log).toEqual(['after']);
}

describe('a cycle', () => {
  it('is 257 nested raises, and not 256', async () => {
    let calls = 0;
    const emitter = createEmitter();
    emitter.event.subscribe((left) => ++calls && left > 1 && emitter.emit(left - 1));
    emitter.emit(256);
    expect([calls, await takeReports()]).toEqual([256, []]);
    emitter.emit(257);
    expect([calls, await takeReports()]).toEqual([
      512,
      [new EventCycleError('Event cycle: over 256 nested raises of an unnamed event')],
    ]);
  });

  describe.each(['nested', 'queued'])('when %s', (reentrancy) => {
    it.each([1, 2, 500])('ends with one error when %i handlers re-raise', (count) => {
      const errors = [];
      const emitter = createEmitter({
        name: 'loop',
        reentrancy,
        onError: (error, value) => errors.push([error, value]),
      });
      for (let n = 0; n < count; n++) emitter.event.subscribe(() => emitter.emit('inner'));
      emitter.emit('outer');
      expect(errors).toEqual([[cycleOf("'loop'"), 'outer']]);
      expectToWork(emitter);
    });

    it('ends across emitters and through operators, which stay subscribed', async () => {
      const [ping, pong] = ['ping', 'pong'].map((name) => createEmitter({ name, reentrancy }));
      for (let n = 0; n < 2; n++) {
        ping.event.pipe(tap(() => pong.emit())).subscribe();
        pong.event.pipe(tap()).subscribe(() => ping.emit());
      }
      ping.emit();
      expect([await takeReports(), ping.handlerCount, pong.handlerCount]).toEqual([[cycleOf('ping')], 2, 2]);
    });

    it.each(['collect', 'emitUntil', 'emitThrough'])('is thrown by %s, even past handlers that catch', (raise) => {
      const emitter = createEmitter({ name: 'loop', reentrancy });
      emitter.event.subscribe(() => void emitter[raise]());
      emitter.event.subscribe(() => void thrownBy(() => emitter[raise]()));
      expect(thrownBy(() => emitter[raise]())).toEqual(cycleOf('loop'));
      emitter.event.withPriority(1).subscribe(() => void thrownBy(() => emitter[raise]()));
      expect(thrownBy(() => emitter[raise]())).toEqual(cycleOf('loop'));
      expectToWork(emitter);
    });
  });

  it('names the looping event when a bystander hits the limit', async () => {
    const [loop, log] = ['loop', 'log'].map((name) => createEmitter({ name }));
    loop.event.subscribe(() => [log.emit(), loop.emit()]);
    loop.emit();
    expect(await takeReports()).toEqual([cycleOf("'loop', 'log'")]);
  });

  it('ends through a fallback, a replay and an invocation list', async () => {
    const fallen = createEmitter({ name: 'fallback', fallback: () => fallen.emit() });
    fallen.emit();
    const replayed = createEmitter({ name: 'replay', replay: 1 });
    replayed.emit();
    replayed.event.subscribe(() => replayed.emit());
    const listed = createEmitter({ name: 'list' });
    const dispatch = () => listed.invocationList().forEach((call) => call());
    listed.event.subscribe(dispatch);
    expect([...(await takeReports()), thrownBy(dispatch)]).toEqual(['fallback', 'replay', 'list'].map(cycleOf));
  });

  it('loses no other error', async () => {
    const emitter = createEmitter();
    emitter.event.subscribe((depth) => depth === 0 && throwing('before')());
    emitter.event.subscribe((depth) => {
      emitter.emit(depth + 1);
      if (depth === 0) throw 'during';
    });
    expect(thrownBy(() => emitter.collect(0))).toBeInstanceOf(EventCycleError);
    expect(await takeReports()).toEqual(['before', 'during']);
    emitter.event.withPriority(1).subscribe((depth) => depth === 0 && [emitter.emit(1), throwing('veto')()]);
    expect([thrownBy(() => emitter.emitUntil(0)), await takeReports()]).toEqual([
      expect.any(EventCycleError),
      ['veto'],
    ]);
  });

  it('lets onError raise, and ends when that is the cycle again', async () => {
    const errors = createEmitter();
    const log = logOf(errors.event);
    const emitter = createEmitter({ name: 'loop', onError: (error) => [errors.emit(error), emitter.emit()] });
    emitter.event.subscribe(() => emitter.emit());
    emitter.emit();
    expect([log, await takeReports()]).toEqual([[cycleOf('loop')], [cycleOf('loop')]]);
  });

  it.each([
    ['returns it', (emitter) => emitter.event.subscribe(() => emitter.emitAsync())],
    ['drops it', (emitter) => emitter.event.subscribe(() => void emitter.emitAsync())],
    ['awaits it', (emitter) => emitter.event.subscribe(async () => void (await emitter.emitAsync()))],
    [
      'follows an async one',
      (emitter) => [async () => {}, () => emitter.emitAsync()].map((h) => emitter.event.subscribe(h)),
    ],
  ])('rejects emitAsync once when a handler re-raises and %s', async (_, subscribe) => {
    const emitter = createEmitter({ name: 'loop' });
    subscribe(emitter);
    subscribe(emitter);
    await expect(emitter.emitAsync()).rejects.toEqual(cycleOf('loop'));
    await sleep();
    expectToWork(emitter);
  });
});

describe('a queue that feeds itself', () => {
  it('is cut off after 10,000 generations', async () => {
    let calls = 0;
    const emitter = createEmitter({ name: 'loop', reentrancy: 'queued' });
    emitter.event.subscribe(() => emitter.emit(calls++));
    emitter.emit();
    expect([calls, await takeReports()]).toEqual([10_001, [cycleOf('loop')]]);
  });
});

describe('a queue that ends by itself', () => {
  it('may hold a burst that grows with the number of handlers', () => {
    let calls = 0;
    const emitter = createEmitter({ reentrancy: 'queued' });
    emitter.event.subscribe((step) => {
      if (step === 'start') emitter.emit('burst');
      if (step === 'burst') for (let n = 0; n < 200; n++) emitter.emit('leaf');
    });
    for (let n = 0; n < 6000; n++) emitter.event.subscribe(() => calls++);
    emitter.emit('start');
    expect(calls).toBe(202 * 6000);
  });

  it('may be a long chain, or a large burst with follow-ups', () => {
    let calls = 0;
    const emitter = createEmitter({ reentrancy: 'queued' });
    emitter.event.subscribe((left) => {
      calls++;
      if (left === 'burst') for (let n = 0; n < 50_000; n++) emitter.emit(1);
      else if (left) emitter.emit(left - 1);
    });
    emitter.emit(10_000);
    emitter.emit(10_000);
    emitter.emit('burst');
    expect(calls).toBe(20_002 + 100_001);
  });
});
