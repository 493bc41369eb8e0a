import { Emitter } from 'belfry';
import fc from 'fast-check';
import { filter } from 'rxjs';
import { expect, it } from 'vitest';
import { NaiveEmitter } from './naive-emitter';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const step = (kind, weight, fields = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });

function programs(depth) {
  const steps = [
    step('raise', 6, {
      how: fc.constantFrom('emit', 'emit', 'emit', 'collect', 'emitUntil', 'emitThrough', 'emitAsync'),
    }),
    step('dispatch', 1),
    step('unsubscribe', 4, { which: fc.nat() }),
    step('off', 1, { which: fc.nat() }),
    step('offKey', 1, { key: fc.constantFrom('a', 'b') }),
    step('resubscribe', 1, { which: fc.nat() }),
    step('throw', 2),
    step('rare', 1, { what: fc.constantFrom('clear', 'clear', 'dispose', ...Array(5).fill('invocationList')) }),
  ];
  if (depth) {
    steps.push(
      step('subscribe', 10, {
        style: fc.constantFrom('function', 'function', 'observer', 'piped'),
        priority: fc.constantFrom(0, 0, 0, 1, -1, 2.5, 'first'),
        key: maybe(maybe(fc.constantFrom('a', 'b'))),
        answer: fc.constantFrom(undefined, 0, 7),
        body: programs(depth - 1),
      }),
    );
  }
  return fc.array(fc.oneof(...steps), { maxLength: depth === 3 ? 40 : 4, size: 'max' });
}

const optionSets = fc.oneof(
  fc.constant({}),
  fc.record({
    replay: maybe(fc.integer({ min: 1, max: 3 })),
    maxHandlers: maybe(fc.integer({ min: 1, max: 8 })),
    reentrancy: maybe(fc.constantFrom('nested', 'queued')),
    fallback: fc.boolean(),
    activate: fc.boolean(),
  }),
);

const subscribeReal = (emitter, listener, { style, priority, key }) => {
  const event = emitter.event.withPriority(priority);
  return style === 'piped' ? event.pipe(filter(() => true)).subscribe(listener) : event.subscribe(listener, { key });
};
const subscribeNaive = (emitter, listener, { style, priority, key }) =>
  style === 'piped' ? emitter.subscribe({ ...listener }, priority) : emitter.subscribe(listener, priority, key);

/** Runs `program` and returns everything that happened. */
async function execute(Kind, subscribe, options, program) {
  const log = [];
  const promises = [];
  const made = [];
  let raises = 0;
  let fuel = 80;
  const describe = (error) => (error instanceof AggregateError ? error.errors : String(error));
  const emitter = new Kind({
    ...options,
    onError: (error, value) => log.push(['reported', error, value]),
    fallback: options.fallback ? (value) => log.push(['fallback', value]) : undefined,
    activate: options.activate ? () => log.push('up') && (() => log.push('down')) : undefined,
  });
  const off = (what) => (emitter.event ?? emitter).off(what);
  const pick = (which) => made[which % made.length];

  function add(listener, how) {
    // A pipe is refused through its error channel, which the model lacks.
    if (how.style === 'piped' && emitter.handlerCount >= options.maxHandlers) return;
    made.push({ listener, how, subscription: subscribe(emitter, listener, how) });
  }

  const actions = {
    subscribe(how) {
      const id = log.length;
      const next = (value) => {
        log.push(['call', id, value]);
        if (fuel-- > 0) run(how.body, true);
        return how.answer;
      };
      add(how.style === 'function' ? next : { next, complete: () => log.push(['complete', id]) }, how);
    },
    resubscribe: ({ which }) => made.length && add(pick(which).listener, pick(which).how),
    raise({ how }) {
      const result = emitter[how](++raises);
      return how === 'emitAsync' ? promises.push(result.catch(describe)) : result;
    },
    dispatch: () => emitter.invocationList().map((call) => call(++raises)),
    unsubscribe: ({ which }) => pick(which)?.subscription.dispose(),
    off: ({ which }) => made.length && off(pick(which).listener),
    offKey: ({ key }) => off(key),
    rare: ({ what }) => emitter[what]()?.length,
  };

  function run(steps, inHandler) {
    for (const step of steps) {
      if (step.kind === 'throw') {
        if (inHandler) throw `thrown at ${log.length}`;
        continue;
      }
      try {
        const result = actions[step.kind](step);
        log.push([step.kind, result, emitter.handlerCount]);
      } catch (error) {
        log.push([step.kind, 'threw', error instanceof RangeError ? 'refused' : describe(error)]);
      }
    }
  }

  run(program, false);
  emitter.dispose();
  return [log, await Promise.all(promises)];
}

it('agrees with a naive emitter on random programs, over every raise and option', async () => {
  await fc.assert(
    fc.asyncProperty(optionSets, programs(3), async (options, program) => {
      const expected = await execute(NaiveEmitter, subscribeNaive, options, program);
      expect(await execute(Emitter, subscribeReal, options, program)).toEqual(expected);
    }),
    { seed: 20261221, numRuns: 1000 },
  );
});
