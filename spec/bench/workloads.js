import { filter, map, Observable } from 'rxjs';
import { Bench } from 'tinybench';

const tally = new Int32Array(8);

// Eight different bodies: closures of one function would leave a call site monomorphic.
const BODIES = [
  () => (value) => void (tally[0] += value),
  () => (value) => void (tally[1] += value + 1),
  () => (value) => void (tally[2] += value + 2),
  () => (value) => void (tally[3] += value + 3),
  () => (value) => void (tally[4] += value + 4),
  () => (value) => void (tally[5] += value + 5),
  () => (value) => void (tally[6] += value + 6),
  () => (value) => void (tally[7] += value + 7),
];
export const createHandlers = (count, from = 0) => Array.from({ length: count }, (_, n) => BODIES[(from + n) % 8]());
export const scattered = (count) => Int32Array.from({ length: count }, (_, n) => (n * 7919) % count);

/** Every workload goes round 16 emitters, each with its handlers in another order. */
function createEmitters({ create, on }, size) {
  return Array.from({ length: 16 }, (_, n) => {
    const emitter = create();
    for (const handler of createHandlers(size, n)) on(emitter, handler);
    return emitter;
  });
}

const raising = (method, size, operations) => ({
  needs: [method],
  operations,
  prepare(library) {
    const [emitters, raise] = [createEmitters(library, size), library[method]];
    if (method === 'emitAsync') {
      return async () => {
        for (let n = 0; n < operations; n++) await raise(emitters[n & 15], n);
      };
    }
    return () => {
      for (let n = 0; n < operations; n++) raise(emitters[n & 15], n);
    };
  },
});

export const workloads = {
  'raise to 1': raising('emit', 1, 20_000),
  'raise to 10': raising('emit', 10, 4000),
  'raise to 1,000': raising('emit', 1000, 64),
  'subscribe, raise, dispose': {
    needs: ['off'],
    operations: 2000,
    prepare(library) {
      const [emitters, handlers, { on, off, emit }] = [createEmitters(library, 10), createHandlers(8), library];
      return () => {
        for (let n = 0; n < 2000; n++) {
          const emitter = emitters[n & 15];
          const handle = on(emitter, handlers[n & 7]);
          emit(emitter, n);
          off(emitter, handle);
        }
      };
    },
  },
  'subscribe 10,000, dispose scattered': {
    needs: ['off'],
    operations: 10_000,
    prepare({ create, on, off }) {
      const [handlers, order] = [createHandlers(10_000), scattered(10_000)];
      return () => {
        const emitter = create();
        const handles = handlers.map((handler) => on(emitter, handler));
        for (const index of order) off(emitter, handles[index]);
      };
    },
  },
  'raise through filter and map': {
    needs: ['off'],
    operations: 10_000,
    prepare({ create, on, emit, observable }) {
      const emitters = createHandlers(16).map((handler) => {
        const emitter = create();
        const source =
          observable?.(emitter) ?? new Observable((subscriber) => void on(emitter, (value) => subscriber.next(value)));
        source
          .pipe(
            filter((value) => value >= 0),
            map((value) => value + 1),
          )
          .subscribe(handler);
        return emitter;
      });
      return () => {
        for (let n = 0; n < 10_000; n++) emit(emitters[n & 15], n);
      };
    },
  },
  'emitAsync to 10': raising('emitAsync', 10, 200),
  'collect from 10': raising('collect', 10, 2000),
  'emitUntil past 10': raising('emitUntil', 10, 2000),
};

/** The median nanoseconds of one operation, for each of `names` that `library` can do. */
export async function measure(library, names = Object.keys(workloads)) {
  const tasks = names
    .filter((name) => workloads[name].needs.every((method) => library[method]))
    .map((name) => [name, workloads[name].prepare(library)]);
  // All run once before any is timed, so that none enjoys code tuned to it alone.
  for (const [, run] of tasks) await run();
  const results = {};
  for (const [name, run] of tasks) {
    const bench = new Bench({ time: 300, warmupTime: 150, iterations: 3, warmupIterations: 1, throws: true });
    tally.fill(0);
    const [task] = await bench.add(name, run).run();
    if (!tally.some(Boolean) && !name.includes('scattered')) throw new Error(`No handler ran in: ${name}`);
    results[name] = (task.result.latency.p50 * 1e6) / workloads[name].operations;
  }
  return results;
}
